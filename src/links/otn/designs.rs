//! The design of the `otn` link, and its data sheet.

use serde_json::json;

use super::options::{OtnChoices, OtnLink, stated};
use super::receiver::OtnReceiver;
use super::sender::{OtnLanesSender, OtnSender};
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

const LANE_NOTES: [(Role, &str, &str); 8] = [
    (Role::Data, "in_valid", "the client's lanes hold a word: 156.25 MHz in all, within 200 ppm"),
    (Role::Data, "in_data", "66 bits of each of four lanes, in any order and at any offset"),
    (Role::Strobe, "out_valid", "the lanes hold a word: 184375 for each 198288 of the line"),
    (Role::Data, "out_data", "a scrambled block or a marker of each lane, lane 0 lowest"),
    (Role::Level, "client_locked", "the lanes in run and are lined up; or local fault is sent"),
    (
        Role::Level,
        "count_client_bip_errors",
        "16 bits for each lane in: markers whose BIP3 was wrong; each stops at all ones",
    ),
    (Role::Level, "tx_rate_error", "the sender's buffer ran over or dry, and gives error blocks"),
    (Role::Level, "rx_rate_error", "the same for the receiver's buffer"),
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

pair!(OtnLanesPair(OtnLanesSender, OtnReceiver) {
    sender shows client_locked: Wire = client_locked, tx_rate_error: Wire = rate_error,
        count_client_bip_errors: Bus = count_client_bip_errors;
    receiver shows locked: Wire, frame_locked: Wire, lof: Wire, lom: Wire, count_frames: Bus,
        count_corrected_symbols: Bus, count_corrected_bits: Bus, count_uncorrectable: Bus,
        count_bip_errors: Bus;
    and rx_rate_error if any;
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
        sheet.options = stated(self);
        let locks = LOCKS.map(|(port, text)| Role::Level.port(port, text));
        sheet.ports.extend(locks.into_iter().chain(otu.status_notes()));
        if self.marker_period.is_some() {
            sheet.ports.extend(LANE_NOTES.map(|(role, port, text)| role.port(port, text)));
            sheet.latency_between = "roughly, from a block on the latest lane to that block out, with the line looped back";
        } else {
            sheet.ports.extend(pair::xgmii_notes());
        }
        sheet.definitions = otu.definitions();
        sheet.definitions.push(Definition::clause49_scrambler());
        sheet.figures.push(("spare_ppm", json!((10.0 * mapping.spare_ppm()).round() / 10.0)));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let (mapping, rx) = (self.mapping, self.receiver());
        self.counter_delay.get_or_init(|| rx.counter_delay);
        match self.marker_period {
            Some(period) => {
                with_latency(OtnLanesPair::new(OtnLanesSender::new(mapping, period), Clocks(0), rx))
            }
            None => with_latency(OtnPair::new(OtnSender::new(mapping), Clocks(0), rx)),
        }
    }
}

impl OtnLink {
    fn receiver(&self) -> OtnReceiver {
        OtnReceiver::new(self.mapping, self.marker_period)
    }

    /// A design builds its hardware before it asks, so no receiver is built for this alone.
    pub fn counter_delay(&self) -> usize {
        *self.counter_delay.get_or_init(|| self.receiver().counter_delay)
    }
}
