//! Forward error correction: `fec-enc`, `fec-dec`, the boundary search `fec-sync`, and `fec-rx`,
//! which joins the last two.

mod bench;
pub(crate) mod check_space;
pub(crate) mod counters;
mod dead_line;
pub(crate) mod decoded;
pub(crate) mod decoder;
pub(crate) mod definition;
pub(crate) mod designs;
pub(crate) mod encoder;
pub(crate) mod equations;
pub(crate) mod feedback;
pub(crate) mod masking;
pub(crate) mod notation;
pub(crate) mod options;
pub(crate) mod receiver;
pub(crate) mod sync;
#[cfg(test)]
mod tests;

pub use options::CodecOptions;
pub(crate) use options::{Codec, DECODER, ENCODER};
pub use sync::{Method, Phases, SyncOptions};
