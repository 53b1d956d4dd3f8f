//! 8b/10b: `8b10b-enc` and `8b10b-dec`.

mod bench;
mod comma_aligner;
pub(crate) mod decoder;
pub(crate) mod encoder;
pub(crate) mod ports;
pub(crate) mod receiver;
#[cfg(test)]
mod tests;

use super::Design;
use crate::error::ParameterError;

/// The parameters of an 8b/10b core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code8b10bOptions {
    characters: usize,
}

impl Code8b10bOptions {
    /// Hardware that takes 1, 2 or 4 `characters` a clock.
    pub fn new(characters: usize) -> Result<Self, ParameterError> {
        match characters {
            1 | 2 | 4 => Ok(Self { characters }),
            _ => Err(ParameterError::new("--chars", characters, "1, 2 or 4")),
        }
    }

    /// `8b10b-enc`.
    pub fn encoder(self) -> Design {
        Design::new(bench::EncoderCore(self))
    }

    /// `8b10b-dec`.
    pub fn decoder(self) -> Design {
        Design::new(bench::ReceiverCore(self))
    }

    /// `8b10b-dec --no-align`, for words that a transceiver has aligned.
    pub fn bare_decoder(self) -> Design {
        Design::new(bench::DecoderCore(self))
    }
}
