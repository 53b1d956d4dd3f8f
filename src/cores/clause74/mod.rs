//! The BASE-R FEC sublayer of IEEE 802.3 Clause 74: `cl74-tx` and `cl74-rx`.

mod bench;
mod burst_locator;
mod burst_placer;
mod designs;
pub(crate) mod options;
mod receiver;
mod row_cutter;
#[cfg(test)]
mod tests;
mod transmitter;

pub use options::Clause74Options;
