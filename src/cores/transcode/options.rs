//! The options of the transcoder.

use serde_json::Value;

use crate::cores::parameter::{Form, Parameter};
use crate::error::{ParameterError, divisor_of, named_choices};
use crate::model::transcode::{Format, Transcoder};

/// The header of the blocks on the client side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Header {
    /// 66-bit blocks, with their sync header.
    #[default]
    TwoBits,
    /// 65-bit blocks, whose first bit is 1 for control.
    OneBit,
}

named_choices!(Header, "--header", { TwoBits => "2", OneBit => "1" });

impl Header {
    pub(crate) fn bits(self) -> usize {
        if self == Self::TwoBits { 2 } else { 1 }
    }
}

/// The parameters of a transcoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TranscodeOptions {
    pub(crate) code: Transcoder,
    pub(crate) lanes: usize,
    pub(crate) header: Header,
}

impl TranscodeOptions {
    /// Hardware that takes `lanes` blocks a clock; `lanes` must divide N.
    pub fn new(code: Transcoder, lanes: usize, header: Header) -> Result<Self, ParameterError> {
        Ok(Self { code, lanes: divisor_of("--lanes", lanes, "--blocks", code.blocks())?, header })
    }

    pub(crate) fn group_words(self) -> usize {
        self.code.blocks() / self.lanes
    }

    pub(crate) fn block_bits(self) -> usize {
        64 + self.header.bits()
    }

    pub(crate) fn stated(self) -> Vec<(&'static str, Value)> {
        FORM.stated(TranscodeChoices {
            groups: self.code.into(),
            lanes: self.lanes,
            header: self.header,
        })
    }
}

/// A [`Transcoder`] as a command line gives it, still to be checked.
pub struct Groups {
    blocks: usize,
    format: Option<Format>,
}

impl Default for Groups {
    fn default() -> Self {
        Self { blocks: 8, format: None }
    }
}

impl From<Transcoder> for Groups {
    fn from(code: Transcoder) -> Self {
        Self { blocks: code.blocks(), format: Some(code.format()) }
    }
}

impl Groups {
    pub fn parameters(&mut self) -> [Parameter<'_>; 2] {
        const BLOCKS: &str = "from 2 to 32";
        [
            Parameter::number(
                "--blocks",
                &mut self.blocks,
                BLOCKS,
                &format!("Blocks in a group, {BLOCKS}"),
            )
            .value_name("N"),
            Parameter::open_choice(
                "--format",
                &mut self.format,
                "Row format: short (N up to 8), long, or g709 (N = 8)",
            )
            .by_default("short up to N = 8, then long"),
        ]
    }

    pub fn checked(self) -> Result<Transcoder, ParameterError> {
        Transcoder::new(self.blocks, self.format.unwrap_or(Format::default_for(self.blocks)))
    }
}

/// [`TranscodeOptions`] as a command line gives them, still to be checked.
pub struct TranscodeChoices {
    groups: Groups,
    lanes: usize,
    header: Header,
}

pub const FORM: Form<TranscodeChoices> = Form {
    defaults: || TranscodeChoices {
        groups: Groups::default(),
        lanes: 1,
        header: Header::default(),
    },
    parameters: |TranscodeChoices { groups, lanes, header }| {
        let [blocks, format] = groups.parameters();
        vec![
            blocks,
            format.stated_after("--lanes"),
            Parameter::number(
                "--lanes",
                lanes,
                "a divisor of --blocks, from 1 to 32",
                "Blocks a clock, a divisor of N",
            )
            .value_name("L"),
            Parameter::choice(
                "--header",
                header,
                "Header bits of a client block: 2 for 66-bit blocks, 1 for 65-bit",
            )
            .value_name("2|1")
            .stated_as_number(),
        ]
    },
};

impl TranscodeChoices {
    pub fn options(self) -> Result<TranscodeOptions, ParameterError> {
        TranscodeOptions::new(self.groups.checked()?, self.lanes, self.header)
    }
}
