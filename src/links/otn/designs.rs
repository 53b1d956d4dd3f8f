//! The design of the `otn` link, and its data sheet.

use serde_json::json;

use super::options::{OtnChoices, OtnLink, stated};
use super::receiver::OtnReceiver;
use super::sender::OtnSender;
use crate::ParameterError;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::definition::Definition;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::contract::LineLink;
use crate::links::link::{Fit, Link};
use crate::links::pair::{self, pair};

const LOCKS: [(&str, &str); 2] = [
    ("locked", "the frames and the groups in them are found; otherwise local fault is given"),
    ("frame_locked", "the receiver is in frame"),
];

impl OtnChoices {
    pub fn link(self, fit: Option<Fit>) -> Result<Link, ParameterError> {
        Link::with_line(self.checked(fit)?).elastic_if(self.is_elastic, fit)
    }
}

pair!(OtnPair(OtnSender, OtnReceiver) {
    receiver shows locked: Wire, frame_locked: Wire, lof: Wire, lom: Wire, count_frames: Bus,
        count_corrected_symbols: Bus, count_corrected_bits: Bus, count_uncorrectable: Bus,
        count_bip_errors: Bus;
});

impl Circuit for OtnLink {
    fn datasheet(&self) -> Datasheet {
        let (mapping, otu) = (self.mapping, self.mapping.carrier.otu);
        let summary = format!(
            "Ethernet in {} groups in G.709 {} frames, by a mapping of linesmith's own",
            mapping.transcode.code_names().1,
            mapping.carrier.name
        );
        let mut sheet =
            pair::datasheet("otn", "otn_link", summary, self.line(), mapping.line_width);
        sheet.options = stated(mapping);
        let locks = LOCKS.map(|(port, text)| Role::Level.port(port, text));
        sheet.ports.extend(pair::xgmii_notes().chain(locks).chain(otu.status_notes()));
        sheet.definitions = otu.definitions();
        sheet.definitions.push(Definition::clause49_scrambler());
        sheet.figures.push(("spare_ppm", json!((10.0 * mapping.spare_ppm()).round() / 10.0)));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}

impl OtnLink {
    pub fn pair(&self) -> OtnPair {
        let rx = OtnReceiver::new(self.mapping);
        self.counter_delay.get_or_init(|| rx.counter_delay);
        OtnPair::new(OtnSender::new(self.mapping), Clocks(0), rx)
    }

    /// A design builds its hardware before it asks, so no receiver is built for this alone.
    pub fn counter_delay(&self) -> usize {
        *self.counter_delay.get_or_init(|| OtnReceiver::new(self.mapping).counter_delay)
    }
}
