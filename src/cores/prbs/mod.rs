//! `prbs-gen` and `prbs-check`.

mod bench;
pub(crate) mod checker;
mod designs;
pub(crate) mod generator;
mod options;
pub(crate) mod predictor;
#[cfg(test)]
mod tests;

pub(crate) use options::FORM;
pub use options::PrbsOptions;
