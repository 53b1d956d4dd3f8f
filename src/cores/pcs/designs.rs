//! The designs of the 64b/66b cores, and their data sheets.

use super::decoder::PcsDecoder;
use super::encoder::{Order, PcsEncoder};
use super::options::{BLOCK_BITS, CODER, PcsOptions, RECEIVER, TRANSMITTER, Width};
use super::ports::{INPUT, OUTPUT};
use super::receiver::PcsReceiver;
use super::transmitter::PcsTransmitter;
use crate::cores::Design;
use crate::cores::contract::{
    BIT_0_FIRST, Circuit, Datasheet, PortNote, Role, TOP_BIT_FIRST, with_latency,
};
use crate::cores::definition::Definition;
use crate::hdl::Hardware;

const BLOCK_NOTE: &str = "64 payload bits above 2'b10 for data or 2'b01 for control";

impl Width {
    /// `pcs-enc`.
    pub fn encoder(self) -> Design {
        Design::new(PcsEncoderCore(self))
    }

    /// `pcs-dec`.
    pub fn decoder(self) -> Design {
        Design::new(PcsDecoderCore(self))
    }

    fn datasheet(self, kind: &'static str, name: &'static str, summary: &str) -> Datasheet {
        let bits = 8 * self.characters();
        Datasheet { options: CODER.stated(self), ..Datasheet::new(kind, name, summary, bits) }
    }
}

pub struct PcsEncoderCore(pub Width);

impl Circuit for PcsEncoderCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            ports: self
                .0
                .notes(INPUT)
                .into_iter()
                .chain([Role::Data.port("out_data", BLOCK_NOTE)])
                .collect(),
            latency_between: "from a block's first word in to the block out",
            ..self.0.datasheet("pcs-enc", "pcs_enc", "64b/66b encoder")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let encoder = PcsEncoder::new(self.0, Order::Unchecked);
        let latency = encoder.latency + self.0.clocks_a_block() - 1;
        (Box::new(encoder), latency)
    }
}

pub struct PcsDecoderCore(pub Width);

impl Circuit for PcsDecoderCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            ports: self
                .0
                .notes(OUTPUT)
                .into_iter()
                .chain([Role::Data.port("in_data", BLOCK_NOTE)])
                .collect(),
            latency_between: "from a block in to its first word out",
            ..self.0.datasheet("pcs-dec", "pcs_dec", "64b/66b decoder")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PcsDecoder::new(self.0))
    }
}

impl PcsOptions {
    /// `pcs-tx`.
    pub fn transmitter(self) -> Design {
        Design::new(TransmitterCore(self))
    }

    /// `pcs-rx`.
    pub fn receiver(self) -> Design {
        Design::new(ReceiverCore(self))
    }

    /// `line_bits` are those that pass in a clock, on average.
    fn datasheet(
        self,
        kind: &'static str,
        name: &'static str,
        summary: &str,
        line_bits: f64,
    ) -> Datasheet {
        let sheet = self.width.datasheet(kind, name, summary);
        let bits = sheet.bits_per_clock.min(64.0 * line_bits / BLOCK_BITS as f64);
        let bit_order = if self.reverses_bits { TOP_BIT_FIRST } else { BIT_0_FIRST };
        Datasheet { bit_order, ..sheet.with_bits_per_clock(bits) }
    }

    pub(crate) fn status_notes() -> [PortNote; 3] {
        [
            Role::Level
                .port("signal_ok", "while it is low, local fault comes out with or without input"),
            Role::Level.port("locked", "block lock; without it the output is local fault"),
            Role::Level.port(
                "high_ber",
                "16 bad headers in 19,531 blocks; the output is then local fault",
            ),
        ]
    }

    pub(crate) fn definitions(self) -> Vec<Definition> {
        Vec::from_iter(self.scrambles.then(Definition::clause49_scrambler))
    }
}

pub struct TransmitterCore(pub PcsOptions);

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let line_bits = self.0.line_width as f64;
        let mut sheet = self.0.datasheet("pcs-tx", "pcs_tx", "10GBASE-R transmitter", line_bits);
        sheet.options = TRANSMITTER.stated(self.0);
        sheet.definitions = self.0.definitions();
        Datasheet {
            ports: self
                .0
                .width
                .notes(INPUT)
                .into_iter()
                .chain([Role::Data.port("out_data", "line bits")])
                .collect(),
            latency_between: "from a block's first word in to the first line word that the block completes",
            ..sheet
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let transmitter = PcsTransmitter::new(self.0);
        let latency = transmitter.latency + self.0.width.clocks_a_block() - 1;
        (Box::new(transmitter), latency)
    }
}

pub struct ReceiverCore(pub PcsOptions);

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let line = if self.0.has_gearbox() {
            "line bits, at any offset"
        } else {
            "a block, aligned by means of slip"
        };
        let ports = [
            Role::Data.port("in_data", line),
            Role::Level.port("slip", "asks for one bit slip, for one clock"),
        ];
        let clocks_a_word = if self.0.paces_the_line() { 2.0 } else { 1.0 };
        let line_bits = self.0.line_width as f64 / clocks_a_word;
        let mut sheet = self.0.datasheet("pcs-rx", "pcs_rx", "10GBASE-R receiver", line_bits);
        sheet.options = RECEIVER.stated(self.0);
        sheet.definitions = self.0.definitions();
        Datasheet {
            ports: ports
                .into_iter()
                .chain(self.0.width.notes(OUTPUT))
                .chain(PcsOptions::status_notes())
                .collect(),
            latency_between: "from the line word that completes a block to its first word out",
            ..sheet
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(PcsReceiver::new(self.0, self.0.has_gearbox()))
    }
}
