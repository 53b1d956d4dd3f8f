//! The options of the `mux` link, which are those of its cores.

use crate::cores::mux::options::{self as cores, MuxChoices};
use crate::links::client::Client;
use crate::links::form::{InTester, LinkFacts, LinkForm, SerdesRates};

pub const CLIENT: Client = Client::Tributaries;
/// Two tributaries of 1.544 Mb/s.
pub const REFERENCE_GBPS: f64 = 0.003088;

const CLOCKS_IN_TESTER: &str =
    "clk over the symbol rate, up to 256; with gpio, a power of two from 4 up";

pub const FORM: LinkForm<MuxChoices> = LinkForm {
    options: cores::FORM,
    in_tester: &[("--clocks-per-symbol", InTester::Says(CLOCKS_IN_TESTER))],
    facts: LinkFacts {
        client: CLIENT,
        client_gbps: REFERENCE_GBPS,
        other_client: None,
        channel_note: Some("a bit here is a ternary symbol"),
        serdes: SerdesRates::Never,
    },
};
