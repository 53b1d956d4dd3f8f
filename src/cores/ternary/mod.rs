//! The 4B3T mapper: `4b3t-enc`, `4b3t-dec` and `4b3t-align`.

pub(crate) mod aligner;
pub(crate) mod bench;
pub(crate) mod coders;
mod look_ahead;
mod phase_watch;
mod sum_rules;

use super::Design;
use crate::error::{ParameterError, in_range};
use crate::model::ternary::Table;

/// The parameters of a 4B3T core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TernaryOptions {
    pub(crate) table: Table,
    pub(crate) words: usize,
}

impl TernaryOptions {
    /// Hardware that takes 1 to 16 `words` a clock.
    pub fn new(table: Table, words: usize) -> Result<Self, ParameterError> {
        Ok(Self { table, words: in_range("--words", words, 1..=16)? })
    }

    /// `4b3t-enc`.
    pub fn encoder(self) -> Design {
        Design::new(bench::EncoderCore(self))
    }

    /// `4b3t-dec`.
    pub fn decoder(self) -> Design {
        Design::new(bench::DecoderCore(self))
    }

    /// `4b3t-align`.
    pub fn aligner(self) -> Design {
        Design::new(bench::AlignerCore(self))
    }
}

#[cfg(test)]
mod tests;
