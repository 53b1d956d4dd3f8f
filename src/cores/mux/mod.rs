//! The tributary multiplexer: `mux-tx` and `mux-rx`.

pub(crate) mod bench;
mod channel;
mod designs;
mod elastic_store;
mod frame_place;
mod framer;
pub(crate) mod options;
pub(crate) mod receiver;
mod smoother;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;

pub use options::MuxOptions;
pub(crate) use options::{FORM, MuxPlan, bits_a_symbol};
