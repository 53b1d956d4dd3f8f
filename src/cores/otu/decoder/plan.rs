//! How a row's time is shared among its codewords.

use crate::cores::fec::decoder::Frame;
use crate::cores::fec::equations::Equations;
use crate::cores::otu::options::Otu;
use crate::hdl::prelude::Layout;
use crate::model::fec::Code;
use crate::model::otn::{INTERLEAVE, code};

/// The errors that a codeword may have.
pub const CAPACITY: usize = 8;
pub const SLOTS: usize = CAPACITY + 1;
/// The symbols of a remainder that an engine takes in a clock.
pub const SYMBOLS_A_CLOCK: usize = 2;
pub const REMAINDER_WORDS: usize = 2 * CAPACITY / SYMBOLS_A_CLOCK;

/// An error's value, with its place in the codeword as `ctrl`. The flag is low in an empty slot.
pub fn slot() -> Layout {
    Layout::data(8).ctrl(8).last().flag()
}

pub struct DecoderPlan {
    pub code: Code,
    pub engines: usize,
    /// The codewords of a row that each engine takes.
    pub rounds: usize,
    pub round_clocks: usize,
}

impl DecoderPlan {
    pub fn new(otu: Otu) -> Self {
        let engines = otu.stripes_a_word();
        let rounds = INTERLEAVE / engines;
        Self { code: code(), engines, rounds, round_clocks: otu.row_clocks() / rounds }
    }

    /// A row of 255 stripes is a clock short of 16 passes for each codeword, so one is left out.
    pub fn equations(&self) -> Equations<'_> {
        let roots = self.code.roots().expect("an RS code has roots");
        Equations {
            spares_luts: true,
            skips_first_pass: true,
            has_short_paths: true,
            ..Equations::of(roots)
        }
    }

    pub fn remainder(&self) -> Frame<'_> {
        Frame { parallel: SYMBOLS_A_CLOCK, words: REMAINDER_WORDS, ..self.codeword() }
    }

    /// In the narrowest words that can be searched in a round.
    pub fn codeword(&self) -> Frame<'_> {
        let length = self.code.length();
        let words =
            (1..=self.round_clocks).rfind(|&words| length.is_multiple_of(words)).unwrap_or(1);
        let (code, equations) = (&self.code, self.equations());
        Frame { code, equations, parallel: length / words, words, has_unused_places: false }
    }
}
