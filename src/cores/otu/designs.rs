//! The designs of the OTU cores, and their data sheets.

use std::sync::OnceLock;

use serde_json::json;

use super::options::{OTU2_ALARM_FRAMES, Otu, OtuOptions, RECEIVER, TRANSMITTER};
use super::receiver::{OtuReceiver, ReceiverTiming};
use super::transmitter::OtuTransmitter;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::definition::Definition;
use crate::cores::fec::counters::Counts;
use crate::cores::fec::definition::Framing;
use crate::error::ParameterError;
use crate::hdl::Hardware;
use crate::model::fec::Mask;
use crate::model::fec::polynomial::written;
use crate::model::otn::{COLUMNS, FRAME_BYTES, INTERLEAVE, ROWS, SCRAMBLER_TAPS, code};

const PAYLOAD: &str = "payload bytes as numbers, the first lowest";
const BIT_ORDER: &str = "bit 0 of the line is the earliest; a payload byte's top bit is sent first";

impl OtuOptions {
    /// `otu-tx`. It has no use for `alarm_frames`.
    pub fn transmitter(&self) -> Result<Design, ParameterError> {
        let options = Self { alarm_frames: OTU2_ALARM_FRAMES, ..*self };
        Ok(Design::new(TransmitterCore { options, otu: options.checked()? }))
    }

    /// `otu-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        let (options, otu) = (*self, self.checked()?);
        Ok(Design::new(ReceiverCore { options, otu, timing: OnceLock::new() }))
    }
}

impl Otu {
    /// The frame, and its code if it has one.
    pub fn definitions(self) -> Vec<Definition> {
        let payload_bytes = self.format.payload_bytes();
        let polynomial = written(SCRAMBLER_TAPS.into_iter().rev().chain([0]));
        let borrowed = match self.format.borrows {
            true => ",\nand 16 bytes of the overhead, which G.709 does not allow",
            false => "",
        };
        let frame = Definition {
            key: "frame",
            value: json!({
                "rows": ROWS, "columns": COLUMNS, "payload_bytes": payload_bytes, "scrambler": polynomial,
            }),
            title: format!("Frame: OTUk of ITU-T G.709, {ROWS} rows of {COLUMNS} bytes"),
            rows: vec![
                ("payload", format!("{payload_bytes} bytes: columns 17 to 3824{borrowed}")),
                ("scrambler", format!("{polynomial}, from all ones at each MFAS")),
            ],
            hint: None,
        };
        let layout = format!("the {INTERLEAVE} codewords of a row take its bytes in turn");
        let code = Definition::code(&code(), Mask::None, Framing::Layout(layout));
        [frame].into_iter().chain(self.format.has_fec.then_some(code)).collect()
    }

    /// Those of the receiver's ports that tell of its line.
    pub fn status_notes(self) -> Vec<PortNote> {
        let frames = self.alarm_frames;
        let notes = [
            ("locked", "in frame: from the second FAS in a row to the fifth wrong one".to_owned()),
            (
                "multiframe_locked",
                "from the second of two successive MFAS to the fifth wrong one in a row".to_owned(),
            ),
            (
                "lof",
                format!(
                    "loss of frame: out of frame for {frames} frames, until in frame for as long"
                ),
            ),
            ("lom", format!("loss of multiframe: no multiframe_locked for {frames} frames")),
            ("payload_type", "that of the last sound frame with MFAS 0".to_owned()),
            ("payload_mismatch", format!("that is not {:#04x}", self.format.payload_type)),
            (
                "count_bip_errors",
                "wrong bits of the section BIP-8, after any correction".to_owned(),
            ),
            (
                "count_frames",
                "codewords since reset, 16 for each row; the counters wrap".to_owned(),
            ),
        ];
        let notes = notes.map(|(port, text)| Role::Level.port(port, text));
        notes.into_iter().chain(Counts::notes()).collect()
    }

    fn datasheet(self, kind: &'static str, name: &'static str, job: &str) -> Datasheet {
        let fec = if self.format.has_fec { "with" } else { "without" };
        let share = self.format.payload_bytes() as f64 / FRAME_BYTES as f64;
        let sheet = Datasheet::new(kind, name, format!("OTUk {job} of ITU-T G.709, {fec} FEC"), 0);
        Datasheet { bit_order: BIT_ORDER, definitions: self.definitions(), ..sheet }
            .with_bits_per_clock(self.word_bits() as f64 * share)
    }
}

pub struct TransmitterCore {
    options: OtuOptions,
    pub otu: Otu,
}

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        Datasheet {
            options: TRANSMITTER.stated(self.options),
            ports: vec![
                Role::Data.port("in_data", PAYLOAD),
                Role::Data.port("out_data", "line bits, from the frame with MFAS 0"),
            ],
            latency_between: "from a word in to the line word that holds its first byte",
            ..self.otu.datasheet("otu-tx", "otu_tx", "transmitter")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(OtuTransmitter::new(self.otu, false))
    }
}

pub struct ReceiverCore {
    options: OtuOptions,
    pub otu: Otu,
    /// Kept from the hardware that a design builds anyway.
    timing: OnceLock<ReceiverTiming>,
}

impl ReceiverCore {
    pub fn timing(&self) -> ReceiverTiming {
        *self.timing.get_or_init(|| *OtuReceiver::new(self.otu, false).timing)
    }
}

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let failed = match self.otu.format.has_fec {
            true => "the word has a byte of a row with an uncorrectable codeword",
            false => "the word is of a frame whose FAS was wrong",
        };
        let mut ports = vec![
            Role::Data.port("in_data", "line bits, at any offset"),
            Role::Data.port("out_data", PAYLOAD),
            Role::Strobe.port("out_first", "the first word of a frame's payload"),
            Role::Strobe.port("out_error", failed),
        ];
        ports.extend(self.otu.status_notes());
        Datasheet {
            options: RECEIVER.stated(self.options),
            ports,
            latency_between: "from a word of a frame's first row in to that word out",
            ..self.otu.datasheet("otu-rx", "otu_rx", "receiver")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let receiver = OtuReceiver::new(self.otu, false);
        self.timing.get_or_init(|| *receiver.timing);
        with_latency(receiver)
    }
}
