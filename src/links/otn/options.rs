//! The options of the `otn` link.

use std::sync::OnceLock;

use serde_json::Value;

use super::mapping::{FORTY_GIGABIT_GBPS, Mapping, OtnClient};
use crate::cores::lanes::options::SHORTEST_PERIOD;
use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;
use crate::links::client::Client;
use crate::links::elastic::options as elastic;
use crate::links::form::{InTester, LinkFacts, LinkForm};
use crate::links::link::Fit;
use crate::model::lanes::MARKER_PERIOD;
use crate::model::transcode::Format;

pub const CLIENT: Client = Client::Xgmii;

/// For a PHY that sends a bit at a time.
const NARROW_LINE_WIDTH: usize = 8;

/// The options as a command line gives them, still to be checked.
pub struct OtnChoices {
    client: OtnClient,
    blocks: Option<usize>,
    format: Option<Format>,
    line_width: Option<usize>,
    marker_period: Option<usize>,
    pub(super) is_elastic: bool,
}

pub const FORM: LinkForm<OtnChoices> = LinkForm {
    options: Form {
        defaults: || OtnChoices {
            client: OtnClient::TenGigabit,
            blocks: None,
            format: None,
            line_width: None,
            marker_period: None,
            is_elastic: false,
        },
        parameters: OtnChoices::parameters,
    },
    in_tester: &[
        ("--client", InTester::Says("Only 10g has a tester")),
        ("--blocks", InTester::Says("Blocks in a group, from 28 to 32")),
        ("--blocks", InTester::ByDefault("32")),
        ("--format", InTester::Hidden),
        ("--line-width", InTester::Says("Bits of the line's ports, from 1 to 64")),
        ("--line-width", InTester::Fitted),
        ("--marker-period", InTester::Hidden),
        elastic::IN_TESTER,
    ],
    facts: LinkFacts {
        other_client: Some(("--client 40g", FORTY_GIGABIT_GBPS)),
        ..LinkFacts::of(CLIENT)
    },
};

impl OtnChoices {
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        const BLOCKS: &str = "from 28 to 32 for 10g, and a multiple of 4 from 8 to 32 for 40g";
        const LINE_WIDTHS: &str = "from 1 to 64, or for 40g only 256";
        vec![
            Parameter::choice(
                "--client",
                &mut self.client,
                "10g, from XGMII into OTU2; or 40g, from four lanes into OTU3",
            ),
            Parameter::number(
                "--blocks",
                &mut self.blocks,
                BLOCKS,
                &format!("Blocks in a group, {BLOCKS}"),
            )
            .value_name("N")
            .by_default("32, or for 40g 8"),
            Parameter::open_choice(
                "--format",
                &mut self.format,
                "Row format: long, or with N = 8 also short or g709",
            )
            .by_default("g709 with N = 8, otherwise long"),
            Parameter::number(
                "--line-width",
                &mut self.line_width,
                LINE_WIDTHS,
                &format!("Bits of the line's ports, {LINE_WIDTHS}"),
            )
            .value_name("W")
            .by_default("64, or for 40g 256"),
            Parameter::count(
                "--marker-period",
                &mut self.marker_period,
                SHORTEST_PERIOD..=MARKER_PERIOD,
                "For 40g, blocks on each lane from one marker to the next",
            )
            .value_name("BLOCKS")
            .by_default(MARKER_PERIOD),
            elastic::parameter(&mut self.is_elastic),
        ]
    }

    pub(super) fn checked(&self, fit: Option<Fit>) -> Result<OtnLink, ParameterError> {
        let marker_period = match (self.client, self.marker_period) {
            (OtnClient::TenGigabit, None) => None,
            (OtnClient::TenGigabit, Some(period)) => {
                let allowed = "left out without --client 40g";
                return Err(ParameterError::new("--marker-period", period, allowed));
            }
            (OtnClient::FortyGigabit, period) => {
                self.refuse_what_lanes_lack(fit)?;
                Some(period.unwrap_or(MARKER_PERIOD))
            }
        };
        let fitted_width = fit.map(|fit| match fit {
            Fit::Narrowest => NARROW_LINE_WIDTH,
            Fit::Exactly(bits) => bits,
            // A width that divides the frame's word needs only a small gearbox.
            Fit::AtMost(bits) => 1 << bits.min(self.client.carrier().word_bits()).ilog2(),
        });
        let mapping =
            Mapping::new(self.client, self.blocks, self.format, self.line_width.or(fitted_width))?;
        Ok(OtnLink { mapping, marker_period, counter_delay: OnceLock::new() })
    }

    /// Their buffers are sized for a line word in every clock.
    fn refuse_what_lanes_lack(&self, fit: Option<Fit>) -> Result<(), ParameterError> {
        let word_bits = self.client.carrier().word_bits();
        if fit.is_some() {
            return Err(ParameterError::new("--client", self.client, "10g in a line tester"));
        }
        if self.is_elastic {
            let allowed = "left out with --client 40g, which adds and drops idles by itself";
            return Err(ParameterError::new("--elastic", "given", allowed));
        }
        self.line_width.filter(|&width| width != word_bits).map_or(Ok(()), |width| {
            let allowed = format!("{word_bits} with --client 40g");
            Err(ParameterError::new("--line-width", width, allowed))
        })
    }
}

/// [`OtnChoices`], checked and complete.
pub struct OtnLink {
    pub mapping: Mapping,
    /// Only a client on lanes has one.
    pub marker_period: Option<usize>,
    /// That of the first receiver that is built.
    pub(super) counter_delay: OnceLock<usize>,
}

pub fn stated(link: &OtnLink) -> Vec<(&'static str, Value)> {
    let mapping = link.mapping;
    FORM.options.stated(OtnChoices {
        client: mapping.client,
        blocks: Some(mapping.blocks()),
        format: Some(mapping.transcode.code.format()),
        line_width: Some(mapping.line_width),
        marker_period: link.marker_period,
        is_elastic: false,
    })
}
