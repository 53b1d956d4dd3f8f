//! The (64N+1)B transcoder: `transcode-enc` and `transcode-dec`.

mod banks;
mod bench;
pub(crate) mod decoder;
pub(crate) mod designs;
pub(crate) mod encoder;
mod layouts;
mod network;
pub(crate) mod options;
mod place_check;
mod placement;
mod ranks;
mod shuffle;
mod sorting;
#[cfg(test)]
mod tests;

pub(crate) use options::FORM;
pub use options::{Header, TranscodeOptions};
