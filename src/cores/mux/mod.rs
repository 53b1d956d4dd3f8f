//! The tributary multiplexer: `mux-tx` and `mux-rx`.

pub(crate) mod bench;
mod designs;
mod destuffer;
mod elastic_store;
mod frame_position;
mod framer;
mod framing_check;
mod framing_watch;
pub(crate) mod options;
mod pacer;
pub(crate) mod receiver;
mod sieve;
mod smoother;
mod stuffer;
#[cfg(test)]
mod tests;
mod transfer;
pub(crate) mod transmitter;
mod tributary_receiver;
mod tributary_sender;
mod turns;

pub use options::MuxOptions;
pub(crate) use options::{FORM, MuxPlan};
