//! The options of the `transcode` link, which are those of its cores.

use crate::cores::transcode::options::{self as cores, TranscodeChoices};
use crate::links::client::Client;
use crate::links::form::{LinkFacts, LinkForm};

pub const FORM: LinkForm<TranscodeChoices> =
    LinkForm { options: cores::FORM, in_tester: &[], facts: LinkFacts::of(Client::Blocks) };
