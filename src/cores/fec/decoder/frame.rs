//! What the stages of a decoder know of its frames.

use crate::cores::fec::equations::Equations;
use crate::cores::fec::options::Codec;
use crate::hdl::parts::XorPipe;
use crate::model::fec::{Code, Roots};

/// A frame is whole words, of which each *place* holds one symbol of the code. Interleaved codewords
/// take the places in turn. They are numbered by the degrees of their places, modulo the interleave.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub code: &'a Code,
    pub equations: Equations<'a>,
    /// The places of a word.
    pub parallel: usize,
    pub words: usize,
    /// Its codewords may leave places unused at either end, which hold zeros.
    pub has_unused_places: bool,
}

impl<'a> Frame<'a> {
    /// One codeword, which fills it.
    pub fn of(codec: &'a Codec, roots: &'a Roots) -> Self {
        Self {
            code: &codec.code,
            equations: Equations::of(roots),
            parallel: codec.parallel,
            words: codec.frame_words(),
            has_unused_places: false,
        }
    }

    /// A decoder that has spared LUTs elsewhere spends a few on the speed of its large sums.
    pub fn tuned(self, sums: XorPipe) -> XorPipe {
        if self.equations.spares_luts { sums.laid_out() } else { sums }
    }

    pub fn word_bits(self) -> usize {
        self.parallel * self.code.symbol_bits()
    }

    pub fn interleave(self) -> usize {
        self.equations.codewords
    }

    /// The places of each codeword, with the unused ones.
    pub fn places_each(self) -> usize {
        (self.words * self.parallel).div_ceil(self.interleave())
    }

    /// The degree of the last place. It gives every codeword equally many places.
    pub fn lowest_degree(self) -> usize {
        self.places_each() * self.interleave() - self.words * self.parallel
    }
}
