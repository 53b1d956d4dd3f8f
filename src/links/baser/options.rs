//! The options of a 10GBASE-R line.

use serde_json::Value;

use crate::cores::parameter::{Form, Parameter};
use crate::cores::pcs::options::{Parameters, PcsOptions, RECEIVER, line_width_parameter};
use crate::error::ParameterError;
use crate::links::client::Client;
use crate::links::link::Fit;

pub const CLIENT: Client = Client::Xgmii;
pub const USUAL_LINE_WIDTH: usize = 32;

const SERIAL: Form<SerialChoices> = Form {
    defaults: SerialChoices::default,
    parameters: |choices| choices.parameters(USUAL_LINE_WIDTH),
};

/// The options of a 10GBASE-R line, whose width may be left to the link.
pub struct SerialChoices {
    options: PcsOptions,
    line_width: Option<usize>,
}

impl Default for SerialChoices {
    fn default() -> Self {
        Self { options: PcsOptions::USUAL, line_width: None }
    }
}

impl From<PcsOptions> for SerialChoices {
    fn from(options: PcsOptions) -> Self {
        Self { options, line_width: Some(options.line_width) }
    }
}

impl SerialChoices {
    pub fn parameters(&mut self, default_width: usize) -> Vec<Parameter<'_>> {
        let line_width = line_width_parameter(&mut self.line_width, default_width);
        // A link always has a gearbox.
        let Parameters { line, lock, .. } = self.options.parameters(true);
        [line_width].into_iter().chain(line).chain(lock).collect()
    }

    pub fn with_default_width(self, bits: usize) -> Result<PcsOptions, ParameterError> {
        RECEIVER.checked(PcsOptions { line_width: self.line_width.unwrap_or(bits), ..self.options })
    }

    pub fn fitted(self, fit: Option<Fit>, narrowest: usize) -> Result<PcsOptions, ParameterError> {
        self.with_default_width(match fit {
            None => USUAL_LINE_WIDTH,
            Some(Fit::Narrowest) => narrowest,
            Some(Fit::Exactly(bits)) => bits,
            Some(Fit::AtMost(bits)) => bits.min(USUAL_LINE_WIDTH),
        })
    }
}

pub fn stated(options: PcsOptions) -> Vec<(&'static str, Value)> {
    SERIAL.stated(options.into())
}

/// A tester's PHYs send bit 0 first and report no loss of signal. So it would turn the bits back
/// and tie `signal_ok` high, which leaves the link without either.
pub fn in_tester(options: PcsOptions) -> PcsOptions {
    PcsOptions { reverses_bits: false, has_signal_ok: false, ..options }
}
