//! `fec-sync`: finds the frame boundary of a block code with a check that slides a word at a time.

pub(super) mod bench;
#[cfg(test)]
mod contract_rig;
#[cfg(test)]
mod contract_tests;
mod designs;
mod first_hit;
mod lock;
mod odds;
pub(crate) mod options;
mod sliding_check;
mod sweep;
#[cfg(test)]
pub(super) mod tests;
pub(crate) mod top;
mod windows;

pub(crate) use first_hit::FirstHit;
pub(crate) use options::FORM;
pub use options::{Method, Phases, SyncOptions};
