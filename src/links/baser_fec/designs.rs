//! The design of `baser` with FEC, and its data sheet.

use std::sync::OnceLock;

use super::options::Sublayer;
use super::receiver::{BaserFecReceiver, SublayerTiming};
use super::sender::BaserFecSender;
use crate::cores::PcsOptions;
use crate::cores::clause74::designs as clause74;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::fec::counters::Counts;
use crate::cores::rsfec::options::RsFec;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::contract::LineLink;
use crate::links::pair::{self, pair};

pair!(BaserFecPair(BaserFecSender, BaserFecReceiver) {
    receiver takes signal_ok if any;
    receiver shows locked: Wire, high_ber: Wire, count_frames: Bus, count_corrected_symbols: Bus,
        count_corrected_bits: Bus, count_uncorrectable: Bus;
    and hi_ser if any;
});

#[derive(Clone)]
pub struct BaserFec {
    pub line: PcsOptions,
    pub sublayer: Sublayer,
    /// The blocks that the sender may hold, and the receiver's timing. They are kept from the
    /// hardware that a design builds anyway.
    measures: OnceLock<(usize, SublayerTiming)>,
}

impl BaserFec {
    pub fn new(line: PcsOptions, sublayer: Sublayer) -> Self {
        Self { line, sublayer, measures: OnceLock::new() }
    }

    pub fn sender(&self) -> BaserFecSender {
        BaserFecSender::new(self.line, &self.sublayer)
    }

    pub fn receiver(&self) -> BaserFecReceiver {
        BaserFecReceiver::new(self.line, &self.sublayer)
    }

    pub fn pair(&self) -> BaserFecPair {
        let (sender, receiver) = (self.sender(), self.receiver());
        self.measures.get_or_init(|| (sender.held_blocks, *receiver.timing));
        BaserFecPair::new(sender, Clocks(0), receiver)
    }

    pub fn measures(&self) -> (usize, SublayerTiming) {
        *self.measures.get_or_init(|| (self.sender().held_blocks, *self.receiver().timing))
    }
}

impl Circuit for BaserFec {
    fn datasheet(&self) -> Datasheet {
        let (title, code, high_ber) = match self.sublayer.rs() {
            None => (clause74::TITLE, clause74::definition(), "16 bad headers in 19,531 blocks"),
            Some(fec) => (fec.title(), fec.definition(), "97 bad headers in 781,250 blocks"),
        };
        let summary = format!("BASE-R link with {title}");
        let mut sheet =
            pair::datasheet("baser", "baser", summary, self.line(), self.line.line_width);
        sheet.ports.extend([
            Role::Level.port("locked", "the FEC gives blocks; otherwise the output is local fault"),
            Role::Level.port("high_ber", format!("{high_ber}; the output is then local fault")),
            Role::Level.port("count_frames", "codewords decoded since reset; the counters wrap"),
            RsFec::hi_ser_note(),
        ]);
        if self.sublayer.rs().is_none() {
            sheet
                .ports
                .push(Role::Level.port("count_corrected_symbols", "bursts corrected in them"));
        }
        sheet
            .ports
            .extend(pair::xgmii_notes().chain(PcsOptions::status_notes()).chain(Counts::notes()));
        let definitions = [code].into_iter().chain(self.line.definitions()).collect();
        Datasheet { options: self.sublayer.stated(self.line), definitions, ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}
