//! XAUI: `xaui-tx` and `xaui-rx`.

pub(crate) mod bench;
pub(crate) mod designs;
mod deskew;
#[cfg(test)]
mod idle_rules;
mod idle_sequencer;
mod lane_delay;
pub(crate) mod receiver;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;

pub use designs::{receiver, transmitter};
