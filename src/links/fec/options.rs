//! The options of the `fec` link, and the sizes that follow from them.

use std::sync::OnceLock;

use serde_json::Value;

use crate::cores::fec::Codec;
use crate::cores::fec::options::usual_code;
use crate::cores::fec::receiver::RxParameters;
use crate::cores::line::gearbox::Gears;
use crate::cores::parameter::{Form, Parameter};
use crate::cores::transcode::options::Groups;
use crate::cores::{Header, SyncOptions, TernaryOptions, TranscodeOptions};
use crate::error::{ParameterError, named_choices};
use crate::links::client::Client;
use crate::links::elastic::options as elastic;
use crate::links::form::{InTester, LinkFacts, LinkForm};
use crate::links::link::Fit;
use crate::model::ternary::Table;
use crate::model::transcode::Transcoder;

pub const CLIENT: Client = Client::Xgmii;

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
    /// The code, and how its frames are found. By default its word is the widest within 64 bits, or
    /// if that is too narrow for `line_width`, the narrowest that is not.
    pub fec: SyncOptions,
    /// Binary or ternary.
    pub line: LineCode,
    /// The table of a ternary line.
    pub table: Table,
    /// Bits of the line's ports, two for each ternary symbol. By default as many as the codec fills.
    pub line_width: Option<usize>,
}

/// [`FecLinkOptions`] as a command line gives them, with the groups still to be checked.
pub struct FecLinkChoices {
    groups: Groups,
    fec: SyncOptions,
    line: LineCode,
    table: Table,
    line_width: Option<usize>,
    pub(super) is_elastic: bool,
}

pub const FORM: LinkForm<FecLinkChoices> = LinkForm {
    options: Form {
        defaults: || FecLinkChoices {
            groups: Groups::default(),
            fec: SyncOptions::new(usual_code()),
            line: LineCode::default(),
            table: Table::default(),
            line_width: None,
            is_elastic: false,
        },
        parameters: FecLinkChoices::parameters,
    },
    in_tester: &[
        ("--parallel", InTester::Fitted),
        ("--line-width", InTester::Fitted),
        elastic::IN_TESTER,
    ],
    facts: LinkFacts {
        channel_note: Some("on a 4b3t line, a bit is a symbol"),
        ..LinkFacts::of(CLIENT)
    },
};

impl FecLinkChoices {
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        let is_ternary = self.line == LineCode::Ternary;
        let [code, parallel, search @ ..] = self.fec.parameters("", "syndrome");
        let parallel =
            parallel.by_default("the most that fit 64 bits, or more if --line-width needs it");
        let line = [
            Parameter::choice("--line", &mut self.line, "Line code: nrz or 4b3t"),
            Parameter::choice("--table", &mut self.table, "Table of a 4b3t line: classic or mms43")
                .stated_if(is_ternary),
            Parameter::number(
                "--line-width",
                &mut self.line_width,
                "from 1 to the bits of the codec's word",
                "Bits of the line's ports, 6 for each 4b3t word",
            )
            .value_name("W")
            .by_default("as many as the codec fills"),
            elastic::parameter(&mut self.is_elastic),
        ];
        self.groups
            .parameters()
            .into_iter()
            .chain([code, parallel])
            .chain(search)
            .chain(line)
            .collect()
    }

    pub fn fitted(self, fit: Option<Fit>) -> Result<FecLinkOptions, ParameterError> {
        let Self { groups, fec, line, table, line_width, .. } = self;
        let options =
            FecLinkOptions { transcoder: groups.checked()?, fec, line, table, line_width };
        Ok(fit.into_iter().fold(options, FecLinkOptions::fitted))
    }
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
    /// That of the first receiver that is built.
    pub(super) counter_delay: OnceLock<usize>,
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

    pub(crate) fn fitted(mut self, fit: Fit) -> Self {
        let symbol_bits = self.fec.code.symbol_bits();
        let is_ternary = self.line == LineCode::Ternary;
        let (least_bits, line_width) = match fit {
            Fit::Narrowest => (4, is_ternary.then_some(6)),
            Fit::Exactly(bits) => (bits, (!is_ternary).then_some(bits)),
            Fit::AtMost(bits) => {
                ((self.widest_parallel(bits).unwrap_or(0) * symbol_bits).max(4), None)
            }
        };
        let least_bits = least_bits.max(self.bits_for_line());
        self.fec.parallel = self.fec.parallel.or_else(|| self.narrowest_parallel(least_bits));
        self.line_width = self.line_width.or(line_width);
        self
    }

    /// The bits that the codec's word must have for the line width that was asked for.
    fn bits_for_line(&self) -> usize {
        match (self.line_width, self.line) {
            (None, LineCode::Nrz) => 0,
            (None, LineCode::Ternary) => 4,
            (Some(bits), LineCode::Nrz) => bits,
            (Some(bits), LineCode::Ternary) => 4 * (bits / 6).min(MOST_TERNARY_WORDS),
        }
    }

    /// The symbols a clock that the link may have, fewest first.
    fn parallels(&self) -> impl Iterator<Item = usize> {
        let SyncOptions { code, mask, parallel, .. } = &self.fec;
        parallel.map_or(1..=code.length(), |chosen| chosen..=chosen).filter(|&parallel| {
            code.length().is_multiple_of(parallel)
                && Codec::new(code, Some(parallel), *mask).is_ok_and(|it| it.decodable().is_ok())
        })
    }

    /// The fewest symbols a clock that make a word of at least these bits.
    fn narrowest_parallel(&self, bits: usize) -> Option<usize> {
        self.parallels().find(|parallel| parallel * self.fec.code.symbol_bits() >= bits)
    }

    /// The most symbols a clock that fit in a word of these bits.
    fn widest_parallel(&self, bits: usize) -> Option<usize> {
        let code = &self.fec.code;
        (1..=bits / code.symbol_bits())
            .rev()
            .find(|&parallel| code.length().is_multiple_of(parallel))
    }

    pub(crate) fn checked(&self) -> Result<FecLink, ParameterError> {
        let for_line = self.narrowest_parallel(self.bits_for_line());
        let parallel = self.fec.parallel.or(self.widest_parallel(64).max(for_line));
        let rx = SyncOptions { parallel, ..self.fec.clone() }.checked_for_receiver()?;
        let codec = rx.search.codec();
        let groups = self.groups_in(&codec)?;
        let widest_word =
            self.parallels().last().unwrap_or(codec.parallel) * codec.code.symbol_bits();
        let (line_width, ternary) = match self.line {
            LineCode::Nrz => (self.binary_width(&codec, widest_word)?, None),
            LineCode::Ternary => {
                let ternary = self.ternary_for(&codec, widest_word)?;
                (6 * ternary.words, Some(ternary))
            }
        };
        let transcode = TranscodeOptions::new(self.transcoder, 1, Header::TwoBits)?;
        Ok(FecLink {
            transcode,
            rx,
            codec,
            ternary,
            line_width,
            groups,
            counter_delay: OnceLock::new(),
        })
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

    fn refuse_width(&self, width: usize, allowed: &str) -> ParameterError {
        let cause = match self.fec.parallel {
            Some(parallel) => format!("with --parallel {parallel}"),
            None => format!("with {}", self.fec.code),
        };
        ParameterError::new("--line-width", width, format!("{allowed} {cause}"))
    }

    fn binary_width(&self, codec: &Codec, widest_word: usize) -> Result<usize, ParameterError> {
        let width = self.line_width.unwrap_or(codec.word_bits());
        if !(1..=widest_word).contains(&width) {
            return Err(self.refuse_width(width, &format!("from 1 to {widest_word}")));
        }
        Ok(width)
    }

    fn ternary_for(
        &self,
        codec: &Codec,
        widest_word: usize,
    ) -> Result<TernaryOptions, ParameterError> {
        let words_in = |bits: usize| MOST_TERNARY_WORDS.min(bits / 4);
        let (most, filled) = (words_in(widest_word), words_in(codec.word_bits()));
        if most == 0 || (filled == 0 && self.line_width.is_none()) {
            return Err(ParameterError::new(
                "--parallel",
                codec.parallel,
                "enough for 4 bits a clock on a 4b3t line",
            ));
        }
        let width = self.line_width.unwrap_or(6 * filled);
        if !width.is_multiple_of(6) || !(1..=most).contains(&(width / 6)) {
            let allowed = format!("a multiple of 6 from 6 to {} on a 4b3t line", 6 * most);
            return Err(self.refuse_width(width, &allowed));
        }
        TernaryOptions::new(self.table, width / 6)
    }
}

impl FecLink {
    /// The codeword bits in a line word.
    pub fn carried_bits(&self) -> usize {
        self.ternary.map_or(self.line_width, |ternary| 4 * ternary.words)
    }

    pub fn rows(&self) -> usize {
        self.groups * self.transcode.code.blocks()
    }

    /// The bits at the start of a codeword that its groups fill.
    pub fn group_bits(&self) -> usize {
        64 * self.rows() + self.groups
    }

    /// The codec's words that hold any of those bits.
    pub fn group_words(&self) -> usize {
        self.group_bits().div_ceil(self.codec.word_bits())
    }

    /// Whether a row in each clock is enough to fill the line.
    pub fn client_keeps_up(&self) -> bool {
        self.rows() * self.carried_bits() <= self.codec.code.frame_bits()
    }

    /// With a busy client, which moves a row in a clock at most.
    pub fn clocks_a_frame(&self) -> f64 {
        (self.codec.code.frame_bits() as f64 / self.carried_bits() as f64).max(self.rows() as f64)
    }

    /// From the codec's words to the line's, if they differ.
    pub fn gears(&self, lead: usize) -> Option<Gears> {
        let (in_width, out_width) = (self.codec.word_bits(), self.carried_bits());
        (in_width != out_width).then_some(Gears { in_width, out_width, can_slip: false, lead })
    }

    pub fn stated(&self) -> Vec<(&'static str, Value)> {
        FORM.options.stated(FecLinkChoices {
            groups: self.transcode.code.into(),
            fec: self.rx.search.options(),
            line: if self.ternary.is_some() { LineCode::Ternary } else { LineCode::Nrz },
            table: self.ternary.map_or(Table::default(), |ternary| ternary.table),
            line_width: Some(self.line_width),
            is_elastic: false,
        })
    }
}
