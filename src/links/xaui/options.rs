//! The options of the `xaui` link.

use crate::cores::parameter::Form;
use crate::cores::pcs::options::{BLOCK_BITS, PcsOptions};
use crate::error::ParameterError;
use crate::links::baser::options::SerialChoices;
use crate::links::client::Client;
use crate::links::form::{InTester, LinkFacts, LinkForm, SerdesRates};
use crate::links::link::Fit;

pub const CLIENT: Client = Client::Xaui;

pub const FORM: LinkForm<SerialChoices> = LinkForm {
    options: Form {
        defaults: SerialChoices::default,
        parameters: |choices| choices.parameters(BLOCK_BITS),
    },
    in_tester: &[("--line-width", InTester::Hidden)],
    facts: LinkFacts { serdes: SerdesRates::Never, ..LinkFacts::of(CLIENT) },
};

pub fn fitted(choices: SerialChoices, fit: Option<Fit>) -> Result<PcsOptions, ParameterError> {
    if let Some(Fit::Exactly(_)) = fit {
        return Err(ParameterError::new("--phy", "serdes", "internal or gpio for xaui"));
    }
    choices.with_default_width(BLOCK_BITS)
}
