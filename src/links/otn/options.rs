//! The options of the `otn` link.

use std::sync::OnceLock;

use serde_json::Value;

use super::mapping::{Mapping, OtnClient};
use crate::cores::parameter::{Form, Parameter};
use crate::error::ParameterError;
use crate::links::client::Client;
use crate::links::elastic::options as elastic;
use crate::links::form::{InTester, LinkFacts, LinkForm};
use crate::links::link::Fit;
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
    pub(super) is_elastic: bool,
}

pub const FORM: LinkForm<OtnChoices> = LinkForm {
    options: Form {
        defaults: || OtnChoices {
            client: OtnClient::TenGigabit,
            blocks: None,
            format: None,
            line_width: None,
            is_elastic: false,
        },
        parameters: OtnChoices::parameters,
    },
    in_tester: &[("--line-width", InTester::Fitted), elastic::IN_TESTER],
    facts: LinkFacts::of(CLIENT),
};

impl OtnChoices {
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        const BLOCKS: &str = "from 28 to 32 for 10g, and a multiple of 4 from 8 to 32 for 40g";
        const LINE_WIDTHS: &str = "from 1 to 64, or for 40g to 256";
        vec![
            Parameter::choice("--client", &mut self.client, "10g, in OTU2; or 40g, in OTU3"),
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
            elastic::parameter(&mut self.is_elastic),
        ]
    }

    pub(super) fn checked(&self, fit: Option<Fit>) -> Result<OtnLink, ParameterError> {
        let fitted_width = fit.map(|fit| match fit {
            Fit::Narrowest => NARROW_LINE_WIDTH,
            Fit::Exactly(bits) => bits,
            // A width that divides the frame's word needs only a small gearbox.
            Fit::AtMost(bits) => 1 << bits.min(self.client.carrier().word_bits()).ilog2(),
        });
        let mapping =
            Mapping::new(self.client, self.blocks, self.format, self.line_width.or(fitted_width))?;
        if self.client == OtnClient::FortyGigabit {
            return Err(ParameterError::new("--client", self.client, "10g in this version"));
        }
        Ok(OtnLink { mapping, counter_delay: OnceLock::new() })
    }
}

/// [`OtnChoices`], checked and complete.
pub struct OtnLink {
    pub mapping: Mapping,
    /// That of the first receiver that is built.
    pub(super) counter_delay: OnceLock<usize>,
}

pub fn stated(mapping: Mapping) -> Vec<(&'static str, Value)> {
    FORM.options.stated(OtnChoices {
        client: mapping.client,
        blocks: Some(mapping.blocks()),
        format: Some(mapping.transcode.code.format()),
        line_width: Some(mapping.line_width),
        is_elastic: false,
    })
}
