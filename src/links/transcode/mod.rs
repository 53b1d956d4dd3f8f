//! The `transcode` link: the encoder straight into the decoder.

mod bench;
mod designs;
mod options;

pub(crate) use options::FORM;
