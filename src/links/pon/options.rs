//! The `pon` link has no options, but one rate.

use crate::cores::parameter::NO_OPTIONS;
use crate::links::client::Client;
use crate::links::form::{LinkFacts, LinkForm, SerdesRates};

pub const CLIENT: Client = Client::Gigabit;
pub const CLIENT_GBPS: f64 = 1.0;

pub const FORM: LinkForm<()> = LinkForm {
    options: NO_OPTIONS,
    in_tester: &[],
    facts: LinkFacts {
        client_gbps: CLIENT_GBPS,
        serdes: SerdesRates::OnlyGbps(1.25),
        ..LinkFacts::of(CLIENT)
    },
};
