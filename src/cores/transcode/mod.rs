//! The (64N+1)B transcoder: `transcode-enc` and `transcode-dec`.

mod banks;
pub(crate) mod bench;
pub(crate) mod decoder;
pub(crate) mod encoder;
mod layouts;
mod network;
mod place_check;
mod placement;
mod ranks;
mod shuffle;
mod sorting;

use serde_json::{Value, json};

use super::Design;
use crate::error::{ParameterError, divisor_of, named_choices};
use crate::model::transcode::Transcoder;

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

    /// `transcode-enc`.
    pub fn encoder(self) -> Design {
        Design::new(bench::EncoderCore(self))
    }

    /// `transcode-dec`.
    pub fn decoder(self) -> Design {
        Design::new(bench::DecoderCore(self))
    }

    pub(crate) fn group_words(self) -> usize {
        self.code.blocks() / self.lanes
    }

    pub(crate) fn block_bits(self) -> usize {
        64 + self.header.bits()
    }

    pub(crate) fn as_options(self) -> Vec<(&'static str, Value)> {
        vec![
            ("blocks", json!(self.code.blocks())),
            ("lanes", json!(self.lanes)),
            ("format", json!(self.code.format().to_string())),
            ("header", json!(self.header.bits())),
        ]
    }

    pub(crate) fn line_rates(self) -> Vec<(&'static str, Value)> {
        let scaled = |payload: f64| json!((payload * self.code.rate_ratio() * 1e9).round() / 1e9);
        vec![
            ("line_rate_ratio", scaled(1.0)),
            ("line_gbps_10ge", scaled(10.0)),
            ("line_gbps_40ge", scaled(40.0)),
        ]
    }
}

#[cfg(test)]
mod tests;
