//! The options of the Clause 74 cores.

use crate::cores::fec::options::Codec;
use crate::cores::fec::sync::options::{Phases, SyncOptions, SyncParameters};
use crate::cores::parameter::{Form, Parameter};
use crate::cores::pcs::options::BLOCK_BITS;
use crate::error::ParameterError;
use crate::model::clause74::{FRAME_BITS, code};
use crate::model::fec::Mask;

const GOOD_FRAMES_TO_LOCK: usize = 4;
const BAD_FRAMES_TO_UNLOCK: usize = 8;

/// The parameters of the BASE-R FEC of IEEE 802.3 Clause 74.
///
/// ```
/// use linesmith::cores::Clause74Options;
///
/// let mut options = Clause74Options::default();
/// options.line_width = 32;
/// assert_eq!(options.receiver()?.name(), "cl74_rx");
/// # Ok::<(), linesmith::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Clause74Options {
    /// Line bits a clock, from 16 to 132. By default 66.
    pub line_width: usize,
    /// The bit phases that a receiver searches at once. By default one.
    pub phases: Phases,
    /// A receiver spoils some sync headers of a frame that it cannot correct. By default it does.
    pub marks: bool,
}

impl Default for Clause74Options {
    fn default() -> Self {
        Self { line_width: BLOCK_BITS, phases: Phases::Count(1), marks: true }
    }
}

pub const TRANSMITTER: Form<Clause74Options> = Form {
    defaults: Clause74Options::default,
    parameters: |options| vec![line_width_parameter(&mut options.line_width)],
};

pub const RECEIVER: Form<Clause74Options> = Form {
    defaults: Clause74Options::default,
    parameters: |Clause74Options { line_width, phases, marks }| {
        let help =
            "Bit phases searched at once, from 1 to the bits in a word of the search, or all";
        vec![
            line_width_parameter(line_width),
            Parameter::choice("--phases", phases, help).value_name("K|all").stated_as_number(),
            Parameter::off_switch(
                "--no-mark",
                marks,
                "Leave the sync headers of an uncorrectable frame alone",
            ),
        ]
    },
};

fn line_width_parameter(bits: &mut usize) -> Parameter<'_> {
    Parameter::count("--line-width", bits, 16..=2 * BLOCK_BITS, "Line bits a clock").value_name("W")
}

/// The code with words of this many bits.
pub(super) fn codec(word_bits: usize) -> Codec {
    Codec { code: code(), parallel: word_bits, mask: Mask::Pn.into() }
}

impl Clause74Options {
    /// The width at which a receiver works: the least that keeps up and divides a frame.
    pub(crate) fn word_bits(self) -> usize {
        (self.line_width..BLOCK_BITS)
            .find(|&bits| FRAME_BITS.is_multiple_of(bits))
            .unwrap_or(BLOCK_BITS)
    }

    /// The clocks that a frame takes without gaps, rounded up.
    pub(super) fn frame_clocks(self) -> usize {
        FRAME_BITS.div_ceil(self.line_width.min(BLOCK_BITS))
    }

    pub(crate) fn search(self) -> Result<SyncParameters, ParameterError> {
        SyncOptions {
            parallel: Some(self.word_bits()),
            phases: self.phases,
            confirm: Some(GOOD_FRAMES_TO_LOCK),
            unlock: Some(BAD_FRAMES_TO_UNLOCK),
            ..SyncOptions::new(code())
        }
        .checked()
        .map(SyncParameters::tuned)
    }
}
