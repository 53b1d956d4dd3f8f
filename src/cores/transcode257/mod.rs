//! 256B/257B, a group in each clock: `transcode257-enc` and `transcode257-dec`.

mod bench;
mod decoder;
mod encoder;

use super::Design;
use crate::model::transcode257::Clause;

impl Clause {
    /// `transcode257-enc`.
    pub fn encoder(self) -> Design {
        Design::new(bench::EncoderCore(self))
    }

    /// `transcode257-dec`.
    pub fn decoder(self) -> Design {
        Design::new(bench::DecoderCore(self))
    }
}

#[cfg(test)]
mod tests {
    use super::Clause;
    use crate::testing::assert_passes_everywhere;

    #[test]
    fn both_clauses_match_the_model() {
        for clause in Clause::ALL {
            assert_passes_everywhere(&clause.encoder());
            assert_passes_everywhere(&clause.decoder());
        }
    }
}
