//! The options of the gearbox and the scramblers.

use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;

const WIDEST: usize = 1024;

/// The bits of a port that takes any bits.
pub fn width_parameter<'a>(
    flag: &'static str,
    width: &'a mut usize,
    meaning: &str,
) -> Parameter<'a> {
    Parameter::count(flag, width, 1..=WIDEST, meaning).value_name("BITS")
}

/// The parameters of a gearbox.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GearboxOptions {
    pub(super) in_width: usize,
    pub(super) out_width: usize,
}

pub const GEARBOX: Form<GearboxOptions> = Form {
    defaults: || GearboxOptions { in_width: 32, out_width: 66 },
    parameters: |GearboxOptions { in_width, out_width }| {
        vec![
            width_parameter("--in-width", in_width, "Input bits a clock"),
            width_parameter("--out-width", out_width, "Output bits a clock"),
        ]
    },
};

impl GearboxOptions {
    /// Both widths are from 1 to 1024.
    pub fn new(in_width: usize, out_width: usize) -> Result<Self, ParameterError> {
        GEARBOX.checked(Self { in_width, out_width })
    }
}

/// The parameters of a scrambler or descrambler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ScramblerOptions {
    pub(super) width: usize,
}

pub const SCRAMBLER: Form<ScramblerOptions> = Form {
    defaults: || ScramblerOptions { width: 64 },
    parameters: |ScramblerOptions { width }| {
        vec![width_parameter("--width", width, "Bits a clock")]
    },
};

impl ScramblerOptions {
    /// From 1 to 1024 bits a clock.
    pub fn new(width: usize) -> Result<Self, ParameterError> {
        SCRAMBLER.checked(Self { width })
    }
}
