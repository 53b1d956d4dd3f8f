//! The designs of the Clause 74 cores, and their data sheets.

use std::sync::OnceLock;

use serde_json::json;

use super::options::{Clause74Options, RECEIVER, TRANSMITTER};
use super::receiver::Clause74Receiver;
use super::transmitter::Clause74Transmitter;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::cores::definition::Definition;
use crate::cores::fec::counters::Counting;
use crate::cores::fec::definition::Framing;
use crate::cores::fec::sync::options::SyncParameters;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::error::ParameterError;
use crate::hdl::Hardware;
use crate::model::clause74::code;
use crate::model::fec::Mask;

pub const TITLE: &str = "the BASE-R FEC of IEEE 802.3 Clause 74";
const BLOCK: &str = "a scrambled block: the sync header in bits 0 and 1, then the payload";

impl Clause74Options {
    /// `cl74-tx`. It has no use for `phases` or `marks`.
    pub fn transmitter(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(TransmitterCore(TRANSMITTER.checked(*self)?)))
    }

    /// `cl74-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        let options = RECEIVER.checked(*self)?;
        Ok(Design::new(ReceiverCore {
            options,
            search: options.search()?,
            latencies: OnceLock::new(),
        }))
    }

    fn datasheet(self, kind: &'static str, name: &'static str, job: &str) -> Datasheet {
        let (summary, bits) = (format!("{job} of {TITLE}"), self.line_width.min(BLOCK_BITS));
        Datasheet { definitions: vec![definition()], ..Datasheet::new(kind, name, summary, bits) }
    }
}

pub fn definition() -> Definition {
    let layout = "32 rows of 65 bits, then 32 bits of parity. A row is a block's\n\
                  header bit 1 XOR its payload bit 8, then its payload";
    Definition::code(&code(), Mask::Pn, Framing::Layout(layout.to_owned()))
}

pub struct TransmitterCore(pub Clause74Options);

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            options: TRANSMITTER.stated(self.0),
            ports: vec![
                Role::Data
                    .port("in_data", format!("{BLOCK}; the first after a reset opens a frame")),
                Role::Data.port("out_data", "line bits"),
            ],
            latency_between: "from a block in to the first line word that the next block completes",
            ..self.0.datasheet("cl74-tx", "cl74_tx", "transmitter")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(Clause74Transmitter::new(self.0.line_width, 0))
    }
}

pub struct ReceiverCore {
    pub options: Clause74Options,
    pub search: SyncParameters,
    /// Kept from the hardware that a design builds anyway.
    latencies: OnceLock<Latencies>,
}

#[derive(Clone, Copy)]
pub struct Latencies {
    pub search: usize,
    /// With the gearbox before it.
    pub finding: usize,
}

impl ReceiverCore {
    fn receiver(&self) -> Clause74Receiver {
        Clause74Receiver::new(self.options, &self.search, Counting::Standard)
    }

    pub fn latencies(&self) -> Latencies {
        *self.latencies.get_or_init(|| Latencies::of(&self.receiver()))
    }
}

impl Latencies {
    fn of(receiver: &Clause74Receiver) -> Self {
        Self { search: receiver.search.latency, finding: receiver.finding }
    }
}

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let failed = match self.options.marks {
            true => "through a frame that could not be corrected; five of its headers are 11",
            false => "through a frame that could not be corrected, and is unchanged",
        };
        Datasheet {
            options: RECEIVER.stated(self.options),
            ports: vec![
                Role::Data.port("in_data", "line bits, at any offset"),
                Role::Level.port(
                    "clear_counts",
                    "zeroes both counts; raise it in the clock in which they are read",
                ),
                Role::Data.port("out_data", BLOCK),
                Role::Strobe.port("out_first", "the first block of a frame"),
                Role::Strobe.port("out_error", failed),
                Role::Strobe
                    .port("out_corrected", "through a frame in which a burst was corrected"),
                Role::Level.port(
                    "locked",
                    "from the 4th frame in a row without an error to the 8th with one",
                ),
                Role::Level
                    .port("is_delivering", "it is locked, and blocks have begun to come out"),
                Role::Level
                    .port("count_corrected", "frames that were corrected; it stops at all ones"),
                Role::Level.port(
                    "count_uncorrectable",
                    "frames that could not be corrected; it stops at all ones",
                ),
            ],
            latency_between: "from a frame's first word in to its first block out",
            figures: vec![
                ("word_bits", json!(self.options.word_bits())),
                ("search_bits", json!(self.search.search_bits())),
            ],
            ..self.options.datasheet("cl74-rx", "cl74_rx", "receiver")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let receiver = self.receiver();
        self.latencies.get_or_init(|| Latencies::of(&receiver));
        with_latency(receiver)
    }
}
