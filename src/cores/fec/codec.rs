//! The parameters of an encoder or a decoder, and their limits.

use serde_json::{Value, json};

use super::codec_bench::{DecoderCore, EncoderCore};
use super::decoder::Folding;
use crate::cores::Design;
use crate::error::{ParameterError, divisor_of, in_range};
use crate::model::fec::{Code, Mask, Roots};

const WIDEST_WORD: usize = 8192;
/// Inputs times outputs of the largest XOR matrix.
pub(super) const LARGEST_MATRIX: usize = 1 << 21;
/// Multiplier pairs in all of a decoder's key-equation solvers.
const MOST_SOLVER_CELLS: usize = 2048;

/// The parameters of an encoder or a decoder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CodecOptions {
    /// The code of the frames.
    pub code: Code,
    /// Symbols a clock, a divisor of N. By default 4 if that divides N, else 1.
    pub parallel: Option<usize>,
    /// What the sender XORs onto each frame.
    pub mask: Mask,
}

impl CodecOptions {
    /// The defaults for a code.
    pub fn new(code: Code) -> Self {
        Self { code, parallel: None, mask: Mask::default() }
    }

    /// `fec-enc`.
    pub fn encoder(&self) -> Result<Design, ParameterError> {
        let codec = Codec::new(&self.code, self.parallel, self.mask)?;
        codec.limit_matrix(self.code.parity_length() * self.code.symbol_bits())?;
        Ok(Design::new(EncoderCore(codec)))
    }

    /// `fec-dec`.
    pub fn decoder(&self) -> Result<Design, ParameterError> {
        let codec = Codec::new(&self.code, self.parallel, self.mask)?;
        let roots = codec.decodable()?;
        Ok(Design::new(DecoderCore(codec, roots)))
    }
}

/// [`CodecOptions`], checked and complete.
#[derive(Clone)]
pub(crate) struct Codec {
    pub code: Code,
    pub parallel: usize,
    pub mask: Mask,
}

impl Codec {
    pub fn new(code: &Code, parallel: Option<usize>, mask: Mask) -> Result<Self, ParameterError> {
        let default = if code.length().is_multiple_of(4) { 4 } else { 1 };
        let parallel = divisor_of(
            "--parallel",
            parallel.unwrap_or(default),
            "the code's length",
            code.length(),
        )?;
        in_range("--parallel", parallel, 1..=WIDEST_WORD / code.symbol_bits())?;
        Ok(Self { code: code.clone(), parallel, mask })
    }

    pub fn word_bits(&self) -> usize {
        self.parallel * self.code.symbol_bits()
    }

    pub fn frame_words(&self) -> usize {
        self.code.length() / self.parallel
    }

    /// Refuses a word whose matrix to this many check bits would be too large.
    pub fn limit_matrix(&self, check_bits: usize) -> Result<(), ParameterError> {
        self.limit_parallel(|parallel| {
            parallel * self.code.symbol_bits() * check_bits <= LARGEST_MATRIX
        })
    }

    fn limit_parallel(&self, fits: impl Fn(usize) -> bool) -> Result<(), ParameterError> {
        if fits(self.parallel) {
            return Ok(());
        }
        let allowed =
            |&parallel: &usize| self.code.length().is_multiple_of(parallel) && fits(parallel);
        let most = (1..self.parallel).rev().find(allowed).unwrap_or(1);
        Err(ParameterError::new(
            "--parallel",
            self.parallel,
            format!("at most {most} for this code and core"),
        ))
    }

    /// The roots to decode with, if a decoder can be built.
    pub fn decodable(&self) -> Result<Roots, ParameterError> {
        let refusal =
            || ParameterError::new("--code", &self.code, "an RS or BCH code, which can be decoded");
        let roots = self.code.roots().ok_or_else(refusal)?;
        self.limit_parallel(|parallel| {
            let folding = Folding::new(roots.count, self.code.length() / parallel);
            parallel * (roots.count + 1) * roots.field.bits().pow(2) <= LARGEST_MATRIX
                && folding.solvers * folding.cells_a_clock <= MOST_SOLVER_CELLS
        })?;
        Ok(roots.clone())
    }

    pub fn as_options(&self) -> Vec<(&'static str, Value)> {
        vec![
            ("code", json!(self.code.to_string())),
            ("parallel", json!(self.parallel)),
            ("mask", json!(self.mask.to_string())),
        ]
    }
}
