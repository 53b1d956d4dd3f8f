//! The designs of the multiplexer, and their data sheets.

use super::options::{MuxOptions, MuxPlan};
use super::receiver::MuxReceiver;
use super::transmitter::MuxTransmitter;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, PortNote, Role, with_latency};
use crate::cores::definition::Definition;
use crate::error::ParameterError;
use crate::hdl::Hardware;
use crate::model::mux::SCRAMBLER_TAPS;

impl MuxOptions {
    /// `mux-tx`.
    pub fn transmitter(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(MuxTransmitterCore(self.checked()?)))
    }

    /// `mux-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(MuxReceiverCore(self.checked()?)))
    }
}

impl MuxPlan {
    pub fn core_sheet(&self, kind: &'static str, name: &'static str, job: &str) -> Datasheet {
        let summary = format!("{job} of {} tributaries on a 4B3T line", self.slots.tributaries());
        Datasheet {
            options: self.stated(),
            definitions: Vec::from_iter(
                self.format.is_scrambled.then(|| Definition::scrambler(&SCRAMBLER_TAPS)),
            ),
            ..Datasheet::new(kind, name, summary, 0)
                .with_bits_per_clock(self.efficiency() / self.clocks_a_symbol as f64)
        }
    }

    /// The first of two texts, or for a synchronous multiplex the second.
    fn either(&self, stuffed: &'static str, synchronous: &'static str) -> &'static str {
        if self.format.is_stuffed { stuffed } else { synchronous }
    }

    pub fn sender_notes(&self) -> [PortNote; 5] {
        let data = self.either(
            "what each tributary's X channel is to say",
            "ignored, as there are no X channels",
        );
        let clock = self.either(
            "each tributary's own clock, unrelated to clk",
            "each tributary's clock, at exactly its share of the line's rate and in any phase",
        );
        let alarm = self.either(
            "the tributary is lost, or has slipped in the last 64 frames",
            "the tributary is lost, or has slipped in the last 18,000 bits",
        );
        [
            Role::Strobe.port(
                "in_valid",
                format!("asks for a line word; give it once in {} clocks", self.clocks_a_word()),
            ),
            Role::Data.port("in_data", data),
            Role::Level.port("trib_in_clock", clock),
            Role::Level.port("trib_in_data", "taken just before that clock rises"),
            Role::Level.port("alarm", alarm),
        ]
    }

    pub fn receiver_notes(&self) -> [PortNote; 9] {
        [
            Role::Data.port("out_data", "a tributary's bit, before smoothing"),
            Role::Strobe.port("out_tributary", "one bit, for whose it is"),
            Role::Level.port(
                "locked",
                self.either(
                    "the stuffing frame has been found",
                    if self.format.is_scrambled {
                        "the word boundary has held for 64 words"
                    } else {
                        "the word boundary has been the only possible one for 64 words"
                    },
                ),
            ),
            Role::Level.port("word_locked", "the 4B3T word boundary has been found"),
            Role::Level.port(
                "signals",
                self.either(
                    "what each tributary's X channel last said",
                    "zero, as there are no X channels",
                ),
            ),
            Role::Level.port("count_violations", "words that break the 4B3T code; it wraps"),
            Role::Smoothed.port("trib_out_clock", "each tributary's smoothed clock"),
            Role::Smoothed.port("trib_out_data", "changes as that clock falls"),
            Role::Smoothed.port("trib_out_live", "that data is the tributary's, and not just ones"),
        ]
    }
}

pub struct MuxTransmitterCore(pub MuxPlan);

impl Circuit for MuxTransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let line = Role::Data.port("out_data", "3 symbols: 2'b01 is +, 2'b10 is -, 2'b00 is 0");
        Datasheet {
            ports: self.0.sender_notes().into_iter().chain([line]).collect(),
            latency_between: "from in_valid to its word",
            axis_latency_between: Some("from a request on s_axis to its word on m_axis"),
            ..self.0.core_sheet("mux-tx", "mux_tx", "Multiplexer")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(MuxTransmitter::new(&self.0))
    }
}

pub struct MuxReceiverCore(pub MuxPlan);

impl Circuit for MuxReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let line = Role::Data.port(
            "in_data",
            format!("3 symbols at any offset, once in {} clocks", self.0.clocks_a_word()),
        );
        Datasheet {
            ports: self.0.receiver_notes().into_iter().chain([line]).collect(),
            latency_between: "from a word's last symbol in to its first bit on out_data",
            axis_latency_between: Some("from a word's last symbol in to its first bit on m_axis"),
            ..self.0.core_sheet("mux-rx", "mux_rx", "Demultiplexer")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(MuxReceiver::new(&self.0))
    }
}
