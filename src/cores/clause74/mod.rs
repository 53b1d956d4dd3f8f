//! The BASE-R FEC sublayer of IEEE 802.3 Clause 74: `cl74-tx` and `cl74-rx`.

mod bench;
mod burst_locator;
mod burst_placer;
pub(crate) mod designs;
pub(crate) mod options;
pub(crate) mod receiver;
mod row_cutter;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;

pub use options::Clause74Options;
