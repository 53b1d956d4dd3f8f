//! The design of the `fec` link, and its data sheet.

use serde_json::json;

use super::options::{FecLink, FecLinkChoices, FecLinkOptions};
use super::receiver::FecLinkReceiver;
use super::sender::FecLinkSender;
use crate::ParameterError;
use crate::cores::contract::{Circuit, Datasheet, with_latency};
use crate::cores::definition::Definition;
use crate::cores::fec::definition::Framing;
use crate::cores::fec::receiver::RxParameters;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::contract::LineLink;
use crate::links::link::{Fit, Link};
use crate::links::pair::{self, pair};

impl FecLinkOptions {
    /// The link, unless the parameters cannot work together.
    pub fn link(&self) -> Result<Link, ParameterError> {
        self.checked().map(Link::with_line)
    }
}

impl FecLinkChoices {
    pub fn link(self, fit: Option<Fit>) -> Result<Link, ParameterError> {
        let is_elastic = self.is_elastic;
        self.fitted(fit)?.link()?.elastic_if(is_elastic, fit)
    }
}

pair!(FecPair(FecLinkSender, FecLinkReceiver) {
    receiver shows locked: Wire, count_frames: Bus, count_corrected_symbols: Bus,
        count_corrected_bits: Bus, count_uncorrectable: Bus;
});

impl Circuit for FecLink {
    fn datasheet(&self) -> Datasheet {
        let summary = format!(
            "Ethernet over {} with {} groups, without markers",
            self.codec.code,
            self.transcode.code_names().1
        );
        let mut sheet = pair::datasheet("fec", "fec_link", summary, self.line(), self.line_width);
        sheet.options = self.stated();
        sheet.ports.extend(pair::xgmii_notes().chain(RxParameters::status_notes()));
        sheet.definitions = vec![
            Definition::code(&self.codec.code, self.codec.mask.kind, Framing::Codewords),
            self.rx.search.definition(),
            Definition::clause49_scrambler(),
        ];
        sheet.figures.push(("groups_per_codeword", json!(self.groups)));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}

impl FecLink {
    pub fn pair(&self) -> FecPair {
        let rx = FecLinkReceiver::new(self);
        self.counter_delay.get_or_init(|| rx.counter_delay);
        FecPair::new(FecLinkSender::new(self), Clocks(0), rx)
    }

    /// A design builds its hardware before it asks, so no receiver is built for this alone.
    pub fn counter_delay(&self) -> usize {
        *self.counter_delay.get_or_init(|| FecLinkReceiver::new(self).counter_delay)
    }
}
