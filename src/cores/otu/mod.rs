//! The OTUk frame of ITU-T G.709: `otu-tx` and `otu-rx`.
//!
//! A *stripe* is sixteen bytes of a row, one of each codeword. At 32 bytes a clock a word has two, and
//! every other row begins in mid-word.

mod alignment_status;
mod bench;
mod bip;
mod byte_router;
mod decoder;
pub(crate) mod designs;
mod frame_aligner;
mod frame_builder;
pub(crate) mod options;
mod overhead_monitor;
mod payload_picker;
pub(crate) mod receiver;
mod receiver_bench;
mod row_divider;
mod scrambler;
mod stimulus;
#[cfg(test)]
mod tests;
pub(crate) mod transmitter;
mod words;

pub use options::OtuOptions;
