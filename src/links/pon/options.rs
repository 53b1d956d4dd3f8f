//! The `pon` link has the options of its cores, and one rate.

use crate::cores::pon::{self, PonOptions};
use crate::links::client::Client;
use crate::links::form::{LinkFacts, LinkForm, SerdesRates};

pub const CLIENT: Client = Client::Gigabit;
pub const CLIENT_GBPS: f64 = 1.0;

pub const FORM: LinkForm<PonOptions> = LinkForm {
    options: pon::FORM,
    in_tester: &[],
    facts: LinkFacts {
        client_gbps: CLIENT_GBPS,
        serdes: SerdesRates::OnlyGbps(1.25),
        ..LinkFacts::of(CLIENT)
    },
};
