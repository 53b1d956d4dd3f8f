//! The tributary multiplexer: `mux-tx` and `mux-rx`.

pub(crate) mod bench;
mod descrambler;
mod designs;
mod destuffer;
mod elastic_store;
mod frame_position;
mod framer;
pub(crate) mod options;
mod pacer;
pub(crate) mod receiver;
mod smoother;
mod stuffer;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;
mod turns;

pub use options::MuxOptions;
pub(crate) use options::{FORM, MuxPlan, bits_a_symbol};
