//! The design of the `baser` link, and its data sheet.

use super::options::stated;
use crate::cores::PcsOptions;
use crate::cores::contract::{Circuit, Datasheet, with_latency};
use crate::cores::pcs::BLOCK_BITS;
use crate::cores::pcs::receiver::PcsReceiver;
use crate::cores::pcs::transmitter::PcsTransmitter;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::links::contract::LineLink;
use crate::links::link::Link;
use crate::links::pair::{self, pair};

impl PcsOptions {
    /// The `baser` link. Its XGMII side is always 64 bits wide.
    pub fn link(self) -> Link {
        Link::with_line(Baser(self.in_link()))
    }
}

pair!(BaserPair(PcsTransmitter, PcsReceiver) {
    receiver takes signal_ok if any;
    receiver shows locked: Wire, high_ber: Wire;
});

pub struct Baser(pub PcsOptions);

impl Baser {
    pub fn sender(&self) -> PcsTransmitter {
        let mut sender = PcsTransmitter::new(self.0);
        sender.sink.show_ready(true);
        sender
    }

    pub fn receiver(&self) -> PcsReceiver {
        PcsReceiver::new(self.0, true)
    }

    pub fn pair(&self) -> BaserPair {
        BaserPair::new(self.sender(), block_on_line(self.0), self.receiver())
    }
}

/// From the line word with a block's first bit to the one with its last.
pub fn block_on_line(options: PcsOptions) -> Clocks {
    Clocks((BLOCK_BITS - 1) / options.line_width)
}

impl Circuit for Baser {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = pair::datasheet(
            "baser",
            "baser",
            "10GBASE-R link".to_owned(),
            self.line(),
            self.0.line_width,
        );
        sheet.ports.extend(pair::xgmii_notes().chain(PcsOptions::status_notes()));
        Datasheet { options: stated(self.0), definitions: self.0.definitions(), ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(self.pair())
    }
}
