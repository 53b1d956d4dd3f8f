//! The parameters of an encoder or a decoder, and their limits.

use serde_json::Value;

use super::equations::Equations;
use crate::cores::parameter::{Form, Parameter};
use crate::error::{ParameterError, divisor_of, in_range};
use crate::model::fec::{Code, FrameMask, Mask, Roots};

const WIDEST_WORD: usize = 8192;
/// Inputs times outputs of the largest XOR matrix.
pub(crate) const LARGEST_MATRIX: usize = 1 << 21;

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
}

pub const ENCODER: Form<CodecOptions> = Form {
    defaults: || CodecOptions::new(usual_code()),
    parameters: |CodecOptions { code, parallel, mask }| {
        codec_parameters(code, parallel, mask, ANY_CODE).into()
    },
};

pub const DECODER: Form<CodecOptions> = Form {
    parameters: |CodecOptions { code, parallel, mask }| {
        codec_parameters(code, parallel, mask, DECODABLE).into()
    },
    ..ENCODER
};

/// The presets that a design takes besides those that all do.
pub const ANY_CODE: &str = "bch39, baser (or cl74), ";
pub const DECODABLE: &str = "bch39, ";

pub fn usual_code() -> Code {
    "rs528".parse().expect("it is a preset")
}

/// The options of every design that has a code. `more_presets` are those that not all of them take.
pub fn codec_parameters<'a>(
    code: &'a mut Code,
    parallel: &'a mut Option<usize>,
    mask: &'a mut Mask,
    more_presets: &str,
) -> [Parameter<'a>; 3] {
    let codes = format!(
        "rs528 (or kr4), rs544 (or kp4), rs255, rs250, dvb204, ccsds223, ccsds239, bch2040, \
         {more_presets}or your own, such as RS(204,188), BCH(1023,993) or \
         rs:n=204,k=188,m=8,poly=0x11d,root=0,order=msb"
    );
    [
        Parameter::choice("--code", code, codes).noted_by(Code::note_on_field),
        Parameter::number(
            "--parallel",
            parallel,
            "a divisor of the code's length, from 1 to 8192",
            "Symbols a clock, a divisor of the code's length",
        )
        .value_name("P")
        .by_default("4 if that divides it, else 1"),
        Parameter::choice("--mask", mask, "What the sender XORs onto each frame: pn or none"),
    ]
}

/// [`CodecOptions`], checked and complete.
#[derive(Clone)]
pub(crate) struct Codec {
    pub code: Code,
    pub parallel: usize,
    pub mask: FrameMask,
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
        Ok(Self { code: code.clone(), parallel, mask: mask.into() })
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
        let roots = self.code.decodable_roots()?;
        self.limit_parallel(|parallel| {
            parallel * (roots.count + 1) * roots.field.bits().pow(2) <= LARGEST_MATRIX
                && Equations::of(roots).has_few_enough_cells(self.code.length() / parallel)
        })?;
        Ok(roots.clone())
    }

    pub fn stated(&self) -> Vec<(&'static str, Value)> {
        let Self { code, parallel, mask } = self.clone();
        ENCODER.stated(CodecOptions { code, parallel: Some(parallel), mask: mask.kind })
    }
}
