//! 64b/66b: `pcs-enc` and `pcs-dec` code blocks; `pcs-tx` and `pcs-rx` are the whole layer.

mod bench;
pub(crate) mod ber_monitor;
mod block_lock;
mod boundary_check;
mod classifier;
pub(crate) mod codes;
pub(crate) mod decoder;
mod designs;
pub(crate) mod encoder;
mod layouts;
pub(crate) mod options;
pub(crate) mod ports;
pub(crate) mod receiver;
mod receiver_model;
mod sequence;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;
mod unpacker;
mod xgmii_output;

pub(crate) use options::{BLOCK_BITS, CODER, RECEIVER, TRANSMITTER};
pub use options::{PcsOptions, Width};
