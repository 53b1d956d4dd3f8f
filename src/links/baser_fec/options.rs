//! The options of the `baser` link, and the sublayer that they choose.

use serde_json::Value;

use crate::cores::fec::receiver::RxParameters;
use crate::cores::fec::sync::options::SyncParameters;
use crate::cores::parameter::{Form, Parameter};
use crate::cores::rsfec::options::{Parameters, RsFec};
use crate::cores::{Clause74Options, PcsOptions, RsFecOptions, RsFecStandard};
use crate::error::named_choices;
use crate::links::baser::options::{CLIENT, SerialChoices, USUAL_LINE_WIDTH};
use crate::links::elastic::options as elastic;
use crate::links::form::{InTester, LinkFacts, LinkForm};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fec {
    None,
    Clause74,
    Clause108,
    Fc32,
}

named_choices!(Fec, "--fec", { None => "none", Clause74 => "cl74", Clause108 => "cl108", Fc32 => "fc32" });

/// The options of `baser` as a command line gives them.
pub struct BaserChoices {
    pub(super) serial: SerialChoices,
    pub(super) fec: Fec,
    /// Those of the FEC, whichever it is.
    pub(super) sublayer: RsFecOptions,
    pub(super) is_elastic: bool,
}

pub const FORM: LinkForm<BaserChoices> = LinkForm {
    options: Form {
        defaults: || BaserChoices {
            serial: SerialChoices::default(),
            fec: Fec::None,
            sublayer: RsFecOptions::new(RsFecStandard::default()),
            is_elastic: false,
        },
        parameters: |BaserChoices { serial, fec, sublayer, is_elastic }| {
            let help = "none, cl74 (10GBASE-KR), cl108 (25GBASE-R, with a client rate of 25) or fc32 \
                        (32GFC, 27.2). FEC needs a line of 16 bits or more";
            let Parameters { line, receiver, .. } = sublayer.parameters();
            let mut parameters = serial.parameters(USUAL_LINE_WIDTH);
            parameters.push(Parameter::choice("--fec", fec, help));
            parameters
                .extend(line.into_iter().chain(receiver).chain([elastic::parameter(is_elastic)]));
            parameters
        },
    },
    in_tester: &[("--line-width", InTester::Fitted), elastic::IN_TESTER],
    facts: LinkFacts::of(CLIENT),
};

/// A standard's FEC, with its options checked.
#[derive(Clone)]
pub enum Sublayer {
    Clause74(Clause74Options, SyncParameters),
    Rs(Box<RsFec>, RxParameters),
}

impl Sublayer {
    pub fn search(&self) -> &SyncParameters {
        match self {
            Self::Clause74(_, search) | Self::Rs(_, RxParameters { search, .. }) => search,
        }
    }

    pub fn rs(&self) -> Option<&RsFec> {
        if let Self::Rs(fec, _) = self { Some(fec) } else { None }
    }

    pub fn marker_period(&self) -> Option<usize> {
        self.rs()?.framing.marker_period
    }

    pub fn corrects(&self) -> bool {
        self.rs().is_none_or(|fec| fec.options.corrects)
    }

    pub fn stated(&self, line: PcsOptions) -> Vec<(&'static str, Value)> {
        let (fec, sublayer) = match self {
            &Self::Clause74(Clause74Options { phases, marks, .. }, _) => (
                Fec::Clause74,
                RsFecOptions { phases, marks, ..RsFecOptions::new(RsFecStandard::default()) },
            ),
            Self::Rs(fec, _) => {
                (if fec.has_markers() { Fec::Clause108 } else { Fec::Fc32 }, fec.options)
            }
        };
        FORM.options.stated(BaserChoices { serial: line.into(), fec, sublayer, is_elastic: false })
    }
}
