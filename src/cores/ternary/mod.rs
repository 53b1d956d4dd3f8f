//! The 4B3T mapper: `4b3t-enc`, `4b3t-dec` and `4b3t-align`.

pub(crate) mod aligner;
mod bench;
#[cfg(test)]
mod contract_tests;
pub(crate) mod decoder;
pub(crate) mod designs;
pub(crate) mod encoder;
mod map_tree;
pub(crate) mod options;
mod phase_lock;
mod phase_proof;
mod phase_watch;
mod sum_rules;
mod sum_tracker;
#[cfg(test)]
mod tests;

pub(crate) use options::FORM;
pub use options::TernaryOptions;
