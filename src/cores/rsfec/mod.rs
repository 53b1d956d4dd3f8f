//! RS-FEC on one lane, as in IEEE 802.3 Clause 108 and 32GFC: `rsfec-tx` and `rsfec-rx`.

mod block_output;
mod designs;
mod group_cutter;
mod intake;
mod marker_lock;
pub(crate) mod options;
mod pace;
mod packer;
pub(crate) mod receiver;
mod receiver_bench;
mod ser_monitor;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;
mod transmitter_bench;

pub(crate) use options::{RECEIVER, TRANSMITTER};
pub use options::{RsFecOptions, RsFecStandard};
