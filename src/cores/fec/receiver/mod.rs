//! `fec-rx`: the boundary search, the decoder, and a controller that judges by the decoder.

mod bench;
mod designs;
pub(crate) mod model;
mod options;
pub(crate) mod top;

pub(crate) use options::{FORM, RxParameters};
