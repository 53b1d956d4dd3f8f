//! The (64N+1)B transcoder: `transcode-enc` and `transcode-dec`.

mod addresser;
mod banked_shuffle;
mod bench;
mod crossbar;
mod crossbar_shuffle;
pub(crate) mod decoder;
pub(crate) mod designs;
pub(crate) mod encoder;
mod layouts;
pub(crate) mod options;
mod place_check;
mod placement;
mod prefix_count;
mod row_packer;
mod shuffle;
mod sorting;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use options::FORM;
pub use options::{Header, TranscodeOptions};
