//! The options of the 64b/66b cores.

use std::fmt::Display;

use crate::cores::parameter::{Count, Form, Parameter};
use crate::error::{ParameterError, in_range, named_choices};
use crate::hdl::prelude::Layout;
use crate::model::pcs::lock::SLIP_WAIT;

pub(crate) const BLOCK_BITS: usize = 66;
const LONGEST_SLIP_WAIT: usize = 1024;

/// The width of the XGMII side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Width {
    /// Eight characters a clock.
    #[default]
    Bits64,
    /// One quad a clock.
    Bits32,
}

named_choices!(Width, "--width", { Bits64 => "64", Bits32 => "32" });

impl Width {
    pub(crate) fn clocks_a_block(self) -> usize {
        if self == Self::Bits64 { 1 } else { 2 }
    }

    pub(crate) fn characters(self) -> usize {
        8 / self.clocks_a_block()
    }

    /// The signals of an XGMII side.
    pub(crate) fn xgmii(self) -> Layout {
        Layout::data(8 * self.characters()).ctrl(self.characters())
    }
}

/// The parameters of a whole 64b/66b layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PcsOptions {
    pub(crate) width: Width,
    pub(crate) line_width: usize,
    pub(crate) scrambles: bool,
    pub(crate) reverses_bits: bool,
    pub(crate) has_signal_ok: bool,
    pub(crate) slip_wait: usize,
}

impl PcsOptions {
    pub(crate) const USUAL: Self = Self {
        width: Width::Bits64,
        line_width: BLOCK_BITS,
        scrambles: true,
        reverses_bits: false,
        has_signal_ok: false,
        slip_wait: SLIP_WAIT,
    };

    /// A scrambled line of 1 to 66 bits a clock. At 66 there is no gearbox.
    pub fn new(width: Width, line_width: usize) -> Result<Self, ParameterError> {
        TRANSMITTER.checked(Self { width, line_width, ..Self::USUAL })
    }

    /// The same without the scrambler.
    pub fn unscrambled(self) -> Self {
        Self { scrambles: false, ..self }
    }

    /// The same with the top bit of a line word as its earliest. A word of 66 bits is then
    /// `{header, payload}`, each with its first bit on top.
    pub fn with_reversed_bits(self) -> Self {
        Self { reverses_bits: true, ..self }
    }

    /// Gives the receiver the input `signal_ok`. While it is low there is no lock, and local fault
    /// comes out even if no words come in.
    pub fn with_signal_ok(self) -> Self {
        Self { has_signal_ok: true, ..self }
    }

    /// The receiver ignores the headers of 1 to 1024 `blocks` after a slip, in place of 8. Below 66
    /// bits it has a gearbox, and fewer than 8 are refused. A link always has one, and takes at
    /// least 8.
    pub fn with_slip_wait(self, blocks: usize) -> Result<Self, ParameterError> {
        RECEIVER.checked(Self { slip_wait: blocks, ..self })
    }

    /// What a link builds, and so states.
    pub(crate) fn in_link(self) -> Self {
        Self { width: Width::Bits64, slip_wait: self.slip_wait.max(SLIP_WAIT), ..self }
    }

    pub(crate) fn has_gearbox(self) -> bool {
        self.line_width != BLOCK_BITS
    }

    /// Whether the receiver takes a word only in every other clock.
    pub(crate) fn paces_the_line(self) -> bool {
        self.line_bits_a_block() > BLOCK_BITS
    }

    /// The line bits that pass while the XGMII side moves one block.
    pub(super) fn line_bits_a_block(self) -> usize {
        self.line_width * self.width.clocks_a_block()
    }
}

pub const CODER: Form<Width> =
    Form { defaults: Width::default, parameters: |width| vec![width_parameter(width)] };

pub const TRANSMITTER: Form<PcsOptions> = Form {
    defaults: || PcsOptions::USUAL,
    parameters: |options| {
        let Parameters { width, line_width, line, .. } = options.parameters(false);
        [width, line_width].into_iter().chain(line).collect()
    },
};

pub const RECEIVER: Form<PcsOptions> = Form {
    defaults: || PcsOptions::USUAL,
    parameters: |options| {
        let Parameters { width, line_width, line, lock } =
            options.parameters(options.has_gearbox());
        [width, line_width].into_iter().chain(line).chain(lock).collect()
    },
};

fn width_parameter(width: &mut Width) -> Parameter<'_> {
    Parameter::choice("--width", width, "Data bits of the XGMII side")
        .value_name("64|32")
        .stated_as_number()
}

pub fn line_width_parameter(bits: &mut impl Count, default: impl Display) -> Parameter<'_> {
    Parameter::count("--line-width", bits, 1..=BLOCK_BITS, "Line bits a clock")
        .value_name("W")
        .by_default(default)
}

/// The options of a layer, of which each design takes some.
pub struct Parameters<'a> {
    width: Parameter<'a>,
    line_width: Parameter<'a>,
    /// What both ends of a line must agree on.
    pub line: [Parameter<'a>; 2],
    /// What only a receiver has.
    pub lock: [Parameter<'a>; 2],
}

impl PcsOptions {
    /// Those that suit a transceiver are stated only where they were chosen.
    pub(crate) fn parameters(&mut self, has_gearbox: bool) -> Parameters<'_> {
        let chosen = *self;
        // A gearbox inside the receiver has not always slipped before the usual wait is over.
        let (wait_name, shortest_wait) = if has_gearbox {
            ("--slip-wait with a gearbox", SLIP_WAIT)
        } else {
            ("--slip-wait", 1)
        };
        let waits = format!("from {SLIP_WAIT} to {LONGEST_SLIP_WAIT}, or from 1");
        Parameters {
            width: width_parameter(&mut self.width),
            line_width: line_width_parameter(&mut self.line_width, BLOCK_BITS),
            line: [
                Parameter::off_switch("--no-scramble", &mut self.scrambles, "Bypass the scrambler"),
                Parameter::switch(
                    "--reverse-bits",
                    &mut self.reverses_bits,
                    "The top bit of a line word is the earliest; a word of 66 bits is then \
                     {header, payload}",
                )
                .stated_if(chosen.reverses_bits),
            ],
            lock: [
                Parameter::switch(
                    "--signal-ok",
                    &mut self.has_signal_ok,
                    "Add the input signal_ok; while it is low there is no lock, and local fault \
                     comes out",
                )
                .stated_if(chosen.has_signal_ok),
                Parameter::number(
                    "--slip-wait",
                    &mut self.slip_wait,
                    format!("{waits} without a gearbox"),
                    &format!(
                        "Headers to ignore after a slip, {waits} for a pcs-rx of 66 line bits"
                    ),
                )
                .value_name("BLOCKS")
                .checked_by(|blocks| in_range(wait_name, blocks, shortest_wait..=LONGEST_SLIP_WAIT))
                .stated_if(chosen.slip_wait != SLIP_WAIT),
            ],
        }
    }
}
