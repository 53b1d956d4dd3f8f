//! The `fec` link: XGMII, 64b/66b, (64N+1)B, scrambler, whole groups in each codeword, FEC, mask.
//! Finding the codewords also finds the groups, so the line has no markers.

mod bench;
mod packer;
pub(crate) mod receiver;
pub(crate) mod sender;
mod unpacker;

use super::{Fit, Link};
use crate::cores::fec::Codec;
use crate::cores::fec::receiver::RxParameters;
use crate::cores::line::gearbox::Gears;
use crate::cores::{Header, SyncOptions, TernaryOptions, TranscodeOptions};
use crate::error::{ParameterError, in_range, named_choices};
use crate::model::ternary::Table;
use crate::model::transcode::Transcoder;

const MOST_TERNARY_WORDS: usize = 16;

/// The symbols on the line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LineCode {
    /// Plain bits.
    #[default]
    Nrz,
    /// Ternary symbols, from the 4B3T mapper.
    Ternary,
}

named_choices!(LineCode, "--line", { Nrz => "nrz", Ternary => "4b3t" });

/// The parameters of the `fec` link.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FecLinkOptions {
    /// The groups that the codewords carry.
    pub transcoder: Transcoder,
    /// The code, and how its frames are found. By default its word is the widest within 64 bits.
    pub fec: SyncOptions,
    /// Binary or ternary.
    pub line: LineCode,
    /// The table of a ternary line.
    pub table: Table,
    /// Bits of the line's ports, two for each ternary symbol. By default as many as the codec fills.
    pub line_width: Option<usize>,
}

/// [`FecLinkOptions`], checked and complete.
#[derive(Clone)]
pub(crate) struct FecLink {
    pub transcode: TranscodeOptions,
    pub rx: RxParameters,
    pub codec: Codec,
    pub ternary: Option<TernaryOptions>,
    pub line_width: usize,
    /// Groups in a codeword.
    pub groups: usize,
}

impl FecLinkOptions {
    /// A binary line as wide as the codec.
    pub fn new(transcoder: Transcoder, fec: SyncOptions) -> Self {
        Self {
            transcoder,
            fec,
            line: LineCode::default(),
            table: Table::default(),
            line_width: None,
        }
    }

    /// The link, unless the parameters cannot work together.
    pub fn link(&self) -> Result<Link, ParameterError> {
        self.checked().map(Link::with_line)
    }

    pub(crate) fn fitted(mut self, fit: Fit) -> Self {
        let (length, symbol_bits) = (self.fec.code.length(), self.fec.code.symbol_bits());
        let mut divisors = (1..=length).filter(|&parallel| length.is_multiple_of(parallel));
        let is_ternary = self.line == LineCode::Ternary;
        let (least_bits, line_width) = match fit {
            Fit::Narrowest => (4, is_ternary.then_some(6)),
            Fit::Exactly(bits) => (bits, (!is_ternary).then_some(bits)),
            Fit::AtMost(bits) => {
                ((self.widest_parallel(bits).unwrap_or(0) * symbol_bits).max(4), None)
            }
        };
        let least_bits = least_bits
            .max(self.line_width.map_or(0, |bits| if is_ternary { bits / 6 * 4 } else { bits }));
        self.fec.parallel = self
            .fec
            .parallel
            .or_else(|| divisors.find(|parallel| parallel * symbol_bits >= least_bits));
        self.line_width = self.line_width.or(line_width);
        self
    }

    /// The most symbols a clock that fit in a word of these bits.
    fn widest_parallel(&self, bits: usize) -> Option<usize> {
        let code = &self.fec.code;
        (1..=bits / code.symbol_bits())
            .rev()
            .find(|&parallel| code.length().is_multiple_of(parallel))
    }

    pub(crate) fn checked(&self) -> Result<FecLink, ParameterError> {
        let widest = self.widest_parallel(64);
        let rx = SyncOptions { parallel: self.fec.parallel.or(widest), ..self.fec.clone() }
            .checked_for_receiver()?;
        let codec = rx.search.codec();
        let groups = self.groups_in(&codec)?;
        let (line_width, ternary) = match self.line {
            LineCode::Nrz => {
                let width = self.line_width.unwrap_or(codec.word_bits());
                (in_range("--line-width", width, 1..=codec.word_bits())?, None)
            }
            LineCode::Ternary => {
                let ternary = self.ternary_for(&codec)?;
                (6 * ternary.words, Some(ternary))
            }
        };
        let transcode = TranscodeOptions::new(self.transcoder, 1, Header::TwoBits)?;
        Ok(FecLink { transcode, rx, codec, ternary, line_width, groups })
    }

    fn groups_in(&self, codec: &Codec) -> Result<usize, ParameterError> {
        let (blocks, code) = (self.transcoder.blocks(), &codec.code);
        let message_bits = code.message_length() * code.symbol_bits();
        match ((message_bits - 1) / 64, message_bits / (64 * blocks + 1)) {
            (..2, _) => {
                let allowed = format!(
                    "a code whose message holds a group of at least 129 bits, not {message_bits}"
                );
                Err(ParameterError::new("--code", code, allowed))
            }
            (most, 0) => {
                let allowed = format!(
                    "from 2 to {most}, so that a group fits the {message_bits} message bits of {code}"
                );
                Err(ParameterError::new("--blocks", blocks, allowed))
            }
            (_, groups) => Ok(groups),
        }
    }

    fn ternary_for(&self, codec: &Codec) -> Result<TernaryOptions, ParameterError> {
        let most = MOST_TERNARY_WORDS.min(codec.word_bits() / 4);
        if most == 0 {
            return Err(ParameterError::new(
                "--parallel",
                codec.parallel,
                "enough for 4 bits a clock on a 4b3t line",
            ));
        }
        let width = self.line_width.unwrap_or(6 * most);
        if !width.is_multiple_of(6) || !(1..=most).contains(&(width / 6)) {
            let allowed = format!("a multiple of 6 from 6 to {} on this 4b3t line", 6 * most);
            return Err(ParameterError::new("--line-width", width, allowed));
        }
        TernaryOptions::new(self.table, width / 6)
    }
}

impl FecLink {
    /// The codeword bits in a line word.
    fn carried_bits(&self) -> usize {
        self.ternary.map_or(self.line_width, |ternary| 4 * ternary.words)
    }

    fn rows(&self) -> usize {
        self.groups * self.transcode.code.blocks()
    }

    /// From the codec's words to the line's, if they differ.
    fn gears(&self, lead: usize) -> Option<Gears> {
        let (in_width, out_width) = (self.codec.word_bits(), self.carried_bits());
        (in_width != out_width).then_some(Gears { in_width, out_width, can_slip: false, lead })
    }
}
