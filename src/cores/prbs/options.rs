//! The options of the PRBS cores.

use crate::cores::line::options::width_parameter;
use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;
use crate::model::prbs::Prbs;

/// The parameters of a PRBS generator or checker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrbsOptions {
    pub(crate) prbs: Prbs,
    pub(crate) width: usize,
    pub(crate) is_inverted: bool,
}

pub const FORM: Form<PrbsOptions> = Form {
    defaults: || PrbsOptions { prbs: Prbs::Order31, width: 32, is_inverted: false },
    parameters: |PrbsOptions { prbs, width, is_inverted }| {
        vec![
            Parameter::choice("--order", prbs, "7, 9, 11, 13, 15, 20, 23 or 31").stated_as_number(),
            width_parameter("--width", width, "Bits a clock"),
            Parameter::switch(
                "--invert",
                is_inverted,
                "Invert every line bit, as Ethernet's PRBS31 does",
            ),
        ]
    },
};

impl PrbsOptions {
    /// From 1 to 1024 bits a clock.
    pub fn new(prbs: Prbs, width: usize) -> Result<Self, ParameterError> {
        FORM.checked(Self { prbs, width, is_inverted: false })
    }

    /// The same with every line bit inverted.
    pub fn inverted(self) -> Self {
        Self { is_inverted: true, ..self }
    }
}
