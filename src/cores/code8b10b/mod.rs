//! 8b/10b: `8b10b-enc` and `8b10b-dec`.

mod bench;
mod character_decoder;
mod character_encoder;
mod comma_aligner;
pub(crate) mod decoder;
mod designs;
pub(crate) mod encoder;
mod idle_detector;
mod options;
pub(crate) mod ports;
pub(crate) mod receiver;
mod stray_commas;
mod sync_step;
#[cfg(test)]
mod tests;

pub use options::{Code8b10bOptions, CommaSync};
pub(crate) use options::{DECODER, ENCODER};
