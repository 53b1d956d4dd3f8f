//! The `baser` link: 10GBASE-R.

use super::Link;
use super::pair::{self, pair};
use crate::cores::PcsOptions;
use crate::cores::Width;
use crate::cores::contract::{Circuit, Datasheet, Line, LineLink, Sender};
use crate::cores::pcs::receiver::Receiver;
use crate::cores::pcs::transmitter::Transmitter;
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::model::pcs::lock::{SLIP_WAIT, WINDOW};
use crate::model::pcs::sequence::Sequence;
use crate::model::scrambler::Scrambler;

/// A wrong boundary shows a bad header within this many blocks, on average.
const BLOCKS_TO_REFUTE: usize = 2;
/// With room to spare.
const BLOCKS_IN_SENDER: usize = 12;

impl PcsOptions {
    /// The `baser` link. Its XGMII side is always 64 bits wide.
    pub fn link(self) -> Link {
        Link::with_line(Baser(Self { width: Width::Bits64, ..self }))
    }
}

pair!(BaserPair: Transmitter, Receiver, locked: Wire<Out> = Wire::new(), high_ber: Wire<Out> = Wire::new());

struct Baser(PcsOptions);

impl Circuit for Baser {
    fn datasheet(&self) -> Datasheet {
        let mut sheet = pair::datasheet(
            "baser",
            "baser",
            "10GBASE-R link".to_owned(),
            self.line(),
            self.0.line_width,
        );
        sheet.ports.extend(PcsOptions::status_notes());
        Datasheet { options: self.0.line_options(), ..sheet }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let (mut tx, rx) = (Transmitter::new(self.0), Receiver::new(self.0, true));
        tx.in_ready = Wire::new();
        let latency = tx.latency() + 65 / self.0.line_width + rx.latency();
        (Box::new(BaserPair::new(tx, rx)), latency)
    }
}

impl LineLink for Baser {
    fn line(&self) -> Line {
        Line {
            is_ternary: false,
            frame: 66.0,
            lock_within: 66 * (66 * (SLIP_WAIT + BLOCKS_TO_REFUTE) + WINDOW) as u64,
            counter_delay: None,
            in_flight: 66 * BLOCKS_IN_SENDER,
            efficiency: 64.0 / 66.0,
            most_client_bits: 64.0,
        }
    }

    fn sender(&self) -> Sender {
        let (options, mut sequence, mut scrambler) =
            (self.0, Sequence::default(), Scrambler::default());
        Box::new(move |word, line| {
            line.extend(options.on_line(sequence.send(word), &mut scrambler).bits())
        })
    }
}
