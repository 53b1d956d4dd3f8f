//! `prbs-gen` and `prbs-check`.

mod bench;
pub(crate) mod blocks;
mod designs;
mod options;
#[cfg(test)]
mod tests;

pub(crate) use options::FORM;
pub use options::PrbsOptions;
