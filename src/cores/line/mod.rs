//! Cores that work on raw bits: `gearbox`, `scrambler` and `descrambler`.

mod bench;
mod designs;
pub(crate) mod gearbox;
pub(crate) mod options;
pub(crate) mod reverser;
pub(crate) mod scrambler;
#[cfg(test)]
mod tests;

pub(crate) use options::{GEARBOX, SCRAMBLER};
pub use options::{GearboxOptions, ScramblerOptions};
