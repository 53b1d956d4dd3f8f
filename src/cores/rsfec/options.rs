//! The options of the RS-FEC cores, and the sizes that follow from them.

use std::fmt::Display;

use crate::cores::fec::Codec;
use crate::cores::fec::receiver::RxParameters;
use crate::cores::fec::sync::options::{Phases, SyncOptions};
use crate::cores::line::gearbox::Gears;
use crate::cores::parameter::{Form, Parameter};
use crate::cores::pcs::options::BLOCK_BITS;
use crate::error::{ParameterError, named_choices};
use crate::model::fec::{FrameMask, Mask, MaskState};
use crate::model::rsfec::{FRAME_BITS, Framing, GROUP_BLOCKS, MARKER_PERIOD, code};

pub const NARROWEST_LINE: usize = 16;
/// Few will do, as the decoder checks all of them in the next codeword.
const SEARCHED_SYNDROMES: usize = 2;
const GOOD_CODEWORDS_TO_LOCK: usize = 2;
const BAD_CODEWORDS_TO_UNLOCK: usize = 3;

/// Which line the RS-FEC cores make and take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RsFecStandard {
    /// 25GBASE-R: with markers, and no mask.
    #[default]
    Clause108,
    /// 32GFC and CPRI: with a mask, and no markers.
    Fc32,
}

named_choices!(RsFecStandard, "--standard", { Clause108 => "cl108", Fc32 => "fc32" });

/// The parameters of RS-FEC on one lane.
///
/// ```
/// use linesmith::cores::{RsFecOptions, RsFecStandard};
///
/// let mut options = RsFecOptions::new(RsFecStandard::Fc32);
/// (options.lanes, options.line_width) = (2, Some(80));
/// assert_eq!(options.transmitter()?.name(), "rsfec_tx");
/// # Ok::<(), linesmith::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RsFecOptions {
    /// The line's format.
    pub standard: RsFecStandard,
    /// Blocks a clock: 1, 2 or 4. By default one.
    pub lanes: usize,
    /// Line bits a clock, from 16 to 66 for each lane. By default the most.
    pub line_width: Option<usize>,
    /// For Clause 108, the codewords from one marker to the next, from 1 to 1024. By default the
    /// standard's 1024.
    pub marker_period: Option<usize>,
    /// The bit phases that a receiver searches at once. By default one.
    pub phases: Phases,
    /// A receiver spoils some sync headers of a codeword that it cannot correct. By default it does.
    pub marks: bool,
    /// Otherwise a receiver only detects errors, and must mark them. By default it corrects.
    pub corrects: bool,
    /// These two stand open only until 32GFC is confirmed, so they are no part of the library.
    pub(crate) mixes_headers: bool,
    pub(crate) mask_state: Option<MaskState>,
}

pub const TRANSMITTER: Form<RsFecOptions> = Form {
    defaults: || RsFecOptions::new(RsFecStandard::default()),
    parameters: |options| {
        let Parameters { sizes, line, .. } = options.parameters();
        sizes.into_iter().chain(line).collect()
    },
};

pub const RECEIVER: Form<RsFecOptions> = Form {
    parameters: |options| {
        let Parameters { sizes, line, receiver } = options.parameters();
        sizes.into_iter().chain(line).chain(receiver).collect()
    },
    ..TRANSMITTER
};

/// The options of the sublayer, of which each design takes some.
pub struct Parameters<'a> {
    sizes: [Parameter<'a>; 3],
    /// What both ends of a line must agree on, besides the standard.
    pub line: [Parameter<'a>; 3],
    pub receiver: [Parameter<'a>; 3],
}

impl RsFecOptions {
    /// The defaults for a standard.
    pub fn new(standard: RsFecStandard) -> Self {
        Self {
            standard,
            lanes: 1,
            line_width: None,
            marker_period: None,
            phases: Phases::Count(1),
            marks: true,
            corrects: true,
            mixes_headers: false,
            mask_state: None,
        }
    }

    pub(crate) fn parameters(&mut self) -> Parameters<'_> {
        let chosen = *self;
        let widths = format!("from {NARROWEST_LINE} to {BLOCK_BITS} for each lane");
        let phases =
            "Bit phases searched at once, from 1 to the bits in a word of the search, or all";
        Parameters {
            sizes: [
                Parameter::choice(
                    "--standard",
                    &mut self.standard,
                    "cl108 (25GBASE-R) or fc32 (32GFC and CPRI)",
                ),
                Parameter::number(
                    "--lanes",
                    &mut self.lanes,
                    "1, 2 or 4",
                    "Blocks a clock: 1, 2 or 4",
                )
                .value_name("L"),
                Parameter::number(
                    "--line-width",
                    &mut self.line_width,
                    widths.clone(),
                    &format!("Line bits a clock, {widths}"),
                )
                .value_name("W")
                .by_default(format!("{BLOCK_BITS} for each lane")),
            ],
            line: [
                Parameter::count(
                    "--marker-period",
                    &mut self.marker_period,
                    1..=MARKER_PERIOD,
                    "With cl108, codewords from one marker to the next",
                )
                .value_name("CODEWORDS")
                .by_default(format!("{MARKER_PERIOD}, as in the standard")),
                Parameter::switch(
                    "--mix-headers",
                    &mut self.mixes_headers,
                    "With fc32, mix each group's header bits as cl108 does",
                )
                .stated_if(chosen.mixes_headers),
                Parameter::open_choice(
                    "--mask-state",
                    &mut self.mask_state,
                    "With fc32, the 58 bits before the mask, with the latest lowest",
                )
                .value_name("0xHEX")
                .by_default(MaskState::CLAUSE_74),
            ],
            receiver: [
                Parameter::choice("--phases", &mut self.phases, phases)
                    .value_name("K|all")
                    .stated_as_number(),
                Parameter::off_switch(
                    "--no-mark",
                    &mut self.marks,
                    "Leave the sync headers of an uncorrectable codeword alone; cl108 then has hi_ser",
                ),
                Parameter::off_switch(
                    "--no-correct",
                    &mut self.corrects,
                    "With cl108 or fc32, only detect errors, and mark each codeword that has any",
                )
                .stated_if(!chosen.corrects),
            ],
        }
    }

    pub(crate) fn checked(self) -> Result<RsFec, ParameterError> {
        let Self { standard, lanes, .. } = RECEIVER.checked(self)?;
        if ![1, 2, 4].contains(&lanes) {
            return Err(ParameterError::new("--lanes", lanes, "1, 2 or 4"));
        }
        let widest = BLOCK_BITS * lanes;
        let line_width = self.line_width.unwrap_or(widest);
        if !(NARROWEST_LINE..=widest).contains(&line_width) {
            let allowed = format!("from {NARROWEST_LINE} to {widest} with --lanes {lanes}");
            return Err(ParameterError::new("--line-width", line_width, allowed));
        }
        let framing = match standard {
            RsFecStandard::Clause108 => {
                left_out(
                    "--mix-headers",
                    given(self.mixes_headers),
                    "with cl108, which always mixes them",
                )?;
                left_out("--mask-state", self.mask_state, "with cl108, which has no mask")?;
                let marker_period = self.marker_period.or(Some(MARKER_PERIOD));
                Framing { marker_period, mixes_headers: true, mask: Mask::None.into() }
            }
            RsFecStandard::Fc32 => {
                left_out("--marker-period", self.marker_period, "with fc32, which has no markers")?;
                let state = self.mask_state.unwrap_or(MaskState::CLAUSE_74);
                let mask = FrameMask { kind: Mask::Pn, state };
                Framing { marker_period: None, mixes_headers: self.mixes_headers, mask }
            }
        };
        let cause = "with --no-correct, as nothing would then be done about an error";
        left_out("--no-mark", given(!self.marks && !self.corrects), cause)?;
        let code = code();
        let keeps_up = |parallel: &usize| code.length().is_multiple_of(*parallel);
        let parallel =
            (line_width.div_ceil(code.symbol_bits())..).find(keeps_up).unwrap_or(code.length());
        let options =
            Self { line_width: Some(line_width), marker_period: framing.marker_period, ..self };
        Ok(RsFec {
            options,
            framing,
            line_width,
            codec: Codec { code, parallel, mask: framing.mask },
        })
    }
}

/// A switch, as a value to be refused.
pub fn given(is_given: bool) -> Option<&'static str> {
    is_given.then_some("given")
}

/// Refuses an option that has no meaning where it was given.
pub fn left_out(
    flag: &'static str,
    value: Option<impl Display>,
    cause: &str,
) -> Result<(), ParameterError> {
    value.map_or(Ok(()), |value| Err(ParameterError::new(flag, value, format!("left out {cause}"))))
}

/// [`RsFecOptions`], checked and complete.
#[derive(Clone)]
pub(crate) struct RsFec {
    pub options: RsFecOptions,
    pub framing: Framing,
    pub line_width: usize,
    /// Its word is the narrowest that keeps up with the line.
    pub codec: Codec,
}

impl RsFec {
    /// The clocks that the blocks of a group take at least.
    pub fn group_beats(&self) -> usize {
        GROUP_BLOCKS / self.options.lanes
    }

    /// The clocks that a codeword takes without gaps, rounded up.
    pub fn frame_clocks(&self) -> usize {
        FRAME_BITS.div_ceil(self.line_width)
    }

    /// Whether the line is slower than the blocks can come.
    pub fn is_narrow(&self) -> bool {
        self.line_width < BLOCK_BITS * self.options.lanes
    }

    pub fn has_markers(&self) -> bool {
        self.framing.marker_period.is_some()
    }

    pub fn has_hi_ser(&self) -> bool {
        self.has_markers() && !self.options.marks
    }

    /// From the codec's words to the line's, if they differ.
    pub fn gears(&self, lead: usize) -> Option<Gears> {
        let (in_width, out_width) = (self.codec.word_bits(), self.line_width);
        (in_width != out_width).then_some(Gears { in_width, out_width, can_slip: false, lead })
    }

    pub fn search(&self) -> Result<RxParameters, ParameterError> {
        let options = SyncOptions {
            parallel: Some(self.codec.parallel),
            phases: self.options.phases,
            mask: self.framing.mask.kind,
            checks: Some(SEARCHED_SYNDROMES),
            confirm: Some(GOOD_CODEWORDS_TO_LOCK),
            unlock: Some(BAD_CODEWORDS_TO_UNLOCK),
            ..SyncOptions::new(code())
        };
        let mut search = options.checked()?;
        search.plan.mask = self.framing.mask;
        // Without the mask a boundary that is a symbol off may pass, but it has no markers.
        Ok(RxParameters {
            corrects: self.options.corrects,
            corrected_frames_confirm: true,
            ..options.receiver_around(search)?
        })
    }
}
