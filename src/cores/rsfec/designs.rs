//! The designs of the RS-FEC cores, and their data sheets.

use std::sync::OnceLock;

use serde_json::json;

use super::options::{RECEIVER, RsFec, RsFecOptions, RsFecStandard, TRANSMITTER};
use super::pace::Pace;
use super::receiver::{RsFecReceiver, Timing};
use super::transmitter::RsFecTransmitter;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::definition::Definition;
use crate::cores::fec::counters::Counting;
use crate::cores::fec::definition::Framing;
use crate::cores::fec::receiver::RxParameters;
use crate::error::ParameterError;
use crate::hdl::Hardware;

impl RsFecOptions {
    /// `rsfec-tx`. It has no use for `phases`, `marks` or `corrects`.
    pub fn transmitter(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(TransmitterCore { fec: self.checked()?, pace: OnceLock::new() }))
    }

    /// `rsfec-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        let fec = self.checked()?;
        Ok(Design::new(ReceiverCore { search: fec.search()?, fec, timing: OnceLock::new() }))
    }
}

impl RsFec {
    pub fn title(&self) -> &'static str {
        match self.options.standard {
            RsFecStandard::Clause108 => "the RS-FEC of IEEE 802.3 Clause 108",
            RsFecStandard::Fc32 => "the RS-FEC of 32GFC and CPRI",
        }
    }

    pub fn definition(&self) -> Definition {
        let mixing = if self.framing.mixes_headers { "with" } else { "without" };
        let mut layout = format!(
            "20 groups of 257 bits, then 140 bits of parity. A group is four\n\
             scrambled blocks, {mixing} the header mixing of Clause 91"
        );
        layout.extend(self.framing.marker_period.map(|period| {
            format!(".\nOne codeword in {period} opens with the marker in place of a group")
        }));
        let mut definition =
            Definition::code(&self.codec.code, self.framing.mask.kind, Framing::Layout(layout));
        if let Some(state) = self.options.mask_state {
            definition.value["mask_state"] = json!(state.to_string());
            definition.rows.push(("", format!("but from the state {state}")));
        }
        definition
    }

    pub fn hi_ser_note() -> PortNote {
        let text =
            "over 417 symbol errors in 8,192 codewords; every header is then 11 for 67 ms at 25GE";
        Role::Level.port("hi_ser", text)
    }

    fn blocks_note(&self) -> String {
        format!(
            "{} scrambled block(s), each with its sync header in its bits 0 and 1",
            self.options.lanes
        )
    }

    fn datasheet(&self, kind: &'static str, name: &'static str, job: &str) -> Datasheet {
        let summary = format!("{job} of {}", self.title());
        Datasheet {
            definitions: vec![self.definition()],
            ..Datasheet::new(kind, name, summary, self.line_width)
        }
    }
}

pub struct TransmitterCore {
    pub fec: RsFec,
    /// Kept from the hardware that a design builds anyway.
    pace: OnceLock<Pace>,
}

impl TransmitterCore {
    pub fn pace(&self) -> Pace {
        *self.pace.get_or_init(|| *RsFecTransmitter::new(&self.fec, 0).pace)
    }
}

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let blocks = self.fec.blocks_note();
        Datasheet {
            options: TRANSMITTER.stated(self.fec.options),
            ports: vec![
                Role::Data
                    .port("in_data", format!("{blocks}; the first after a reset opens a codeword")),
                Role::Data.port("out_data", "line bits"),
            ],
            latency_between: "from the first block after a reset to the first line word",
            ..self.fec.datasheet("rsfec-tx", "rsfec_tx", "transmitter")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let transmitter = RsFecTransmitter::new(&self.fec, 0);
        self.pace.get_or_init(|| *transmitter.pace);
        with_latency(transmitter)
    }
}

pub struct ReceiverCore {
    pub fec: RsFec,
    pub search: RxParameters,
    /// Kept from the hardware that a design builds anyway.
    timing: OnceLock<Timing>,
}

impl ReceiverCore {
    fn receiver(&self) -> RsFecReceiver {
        RsFecReceiver::new(&self.fec, &self.search, Counting::Standard)
    }

    pub fn timing(&self) -> &Timing {
        self.timing.get_or_init(|| self.receiver().timing.clone())
    }
}

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let failed = match (self.fec.options.corrects, self.fec.options.marks) {
            (false, _) => "through a codeword that has an error; twelve of its headers are 11",
            (_, true) => {
                "through a codeword that could not be corrected; twelve of its headers are 11"
            }
            (_, false) => "through a codeword that could not be corrected, and is unchanged",
        };
        Datasheet {
            options: RECEIVER.stated(self.fec.options),
            ports: vec![
                Role::Data.port("in_data", "line bits, at any offset"),
                Role::Level.port(
                    "clear_counts",
                    "zeroes the counts; raise it in the clock in which they are read",
                ),
                Role::Data.port("out_data", self.fec.blocks_note()),
                Role::Strobe.port("out_error", failed),
                Role::Level.port(
                    "locked",
                    "from the first blocks that come out, at the latest, until after the last",
                ),
                RsFec::hi_ser_note(),
                Role::Level.port(
                    "count_corrected",
                    "codewords that were corrected; each count stops at all ones",
                ),
                Role::Level.port("count_corrected_symbols", "symbols corrected in them"),
                Role::Level.port(
                    "count_uncorrectable",
                    "codewords that came with out_error, or would have",
                ),
            ],
            latency_between: "from a codeword's first word in to its first blocks out",
            figures: vec![
                ("word_bits", json!(self.fec.codec.word_bits())),
                ("search_bits", json!(self.search.search.search_bits())),
            ],
            ..self.fec.datasheet("rsfec-rx", "rsfec_rx", "receiver")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let receiver = self.receiver();
        self.timing.get_or_init(|| receiver.timing.clone());
        with_latency(receiver)
    }
}
