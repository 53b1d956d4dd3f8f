//! What a link tells the command line.

use super::client::Client;
use super::line::TEN_GIGABIT_GBPS;
use crate::cores::parameter::Form;

/// A link's options, and how its help words those that a command has for every link.
pub struct LinkForm<T> {
    pub options: Form<T>,
    /// The help that a line tester shows, as it fits the sizes to its PHY.
    pub in_tester: &'static [(&'static str, InTester)],
    pub facts: LinkFacts,
}

/// How an option's help differs in a line tester. It may do so in several ways.
#[derive(Clone, Copy)]
pub enum InTester {
    /// By default it is what suits the PHY.
    Fitted,
    /// There is no choice in it.
    Hidden,
    Says(&'static str),
    ByDefault(&'static str),
}

#[derive(Clone, Copy)]
pub struct LinkFacts {
    pub client: Client,
    /// The client's usual rate.
    pub client_gbps: f64,
    /// An option that chooses another client, whose rate is its own, and that rate.
    pub other_client: Option<(&'static str, f64)>,
    /// What a bit of the channel is, if it may be no bit.
    pub channel_note: Option<&'static str>,
    pub serdes: SerdesRates,
}

/// The rates at which a link's tester can use the SERDES.
#[derive(Clone, Copy, PartialEq)]
pub enum SerdesRates {
    AnyRate,
    OnlyGbps(f64),
    Never,
}

impl LinkFacts {
    /// Those of a binary line for ten-gigabit Ethernet.
    pub const fn of(client: Client) -> Self {
        Self {
            client,
            client_gbps: TEN_GIGABIT_GBPS,
            other_client: None,
            channel_note: None,
            serdes: SerdesRates::AnyRate,
        }
    }
}
