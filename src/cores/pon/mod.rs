//! The PON layer: `pon-tx` and `pon-rx`.

pub(crate) mod bench;
pub(crate) mod codeword;
mod cutter;
mod delimiter_match;
mod delimiter_search;
pub(crate) mod designs;
mod options;
mod parity_inserter;
mod player;
pub(crate) mod receiver;
#[cfg(test)]
mod tests;
mod timer;
pub(crate) mod timing;
pub(crate) mod transmitter;

pub use designs::{receiver, transmitter};
pub(crate) use options::FORM;
pub use options::PonOptions;
