//! 256B/257B, a group in each clock: `transcode257-enc` and `transcode257-dec`.

mod bench;
pub(crate) mod decoder;
mod designs;
pub(crate) mod encoder;
mod options;
#[cfg(test)]
mod tests;

pub(crate) use options::FORM;
