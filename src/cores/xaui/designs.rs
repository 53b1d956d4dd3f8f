//! The designs of the XAUI cores, and their data sheets.

use super::receiver::{HELD_WORDS, XauiReceiver};
use super::transmitter::XauiTransmitter;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::pcs::ports::{INPUT, OUTPUT};
use crate::cores::{Design, Width};
use crate::hdl::Hardware;

pub const LANES_IN: &str =
    "20 bits of each lane, lane 0 lowest, at any offsets up to 60 bits apart";
pub const LANES_OUT: &str = "two words of 8b/10b for each lane, lane 0 lowest";
pub const LOCK: &str =
    "all lanes are synchronised and deskewed; otherwise local fault is passed on";

/// `xaui-tx`.
pub fn transmitter() -> Design {
    Design::new(XauiTransmitterCore)
}

/// `xaui-rx`.
pub fn receiver() -> Design {
    Design::new(XauiReceiverCore)
}

pub struct XauiTransmitterCore;

impl Circuit for XauiTransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("xaui-tx", "xaui_tx", "XGMII to four XAUI lanes", 64);
        sheet.ports.extend(Width::Bits64.notes(INPUT));
        sheet.ports.push(Role::Data.port("out_data", LANES_OUT));
        sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(XauiTransmitter::new())
    }
}

pub struct XauiReceiverCore;

impl Circuit for XauiReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = Datasheet::new("xaui-rx", "xaui_rx", "Four XAUI lanes to XGMII", 64);
        sheet.ports.extend(Width::Bits64.notes(OUTPUT));
        sheet
            .ports
            .extend([Role::Data.port("in_data", LANES_IN), Role::Level.port("locked", LOCK)]);
        Datasheet { latency_between: "from a word of the latest lane in to that word out", ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let block = XauiReceiver::new();
        let latency = block.latency + HELD_WORDS;
        (Box::new(block), latency)
    }
}
