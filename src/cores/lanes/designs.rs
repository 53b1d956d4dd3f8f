//! The designs of the Clause 82 cores, and their data sheets.

use serde_json::json;

use super::options::{FORM, LanesOptions};
use super::receiver::LanesReceiver;
use super::transmitter::LanesTransmitter;
use crate::cores::Design;
use crate::cores::contract::{Circuit, Datasheet, Role, with_latency};
use crate::error::ParameterError;
use crate::hdl::Hardware;
use crate::model::lanes::{LANES, SKEW_BITS};

const BLOCKS: &str = "four scrambled blocks, the first lowest, each with its sync header lowest";

impl LanesOptions {
    /// `lanes-tx`.
    pub fn transmitter(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(TransmitterCore(FORM.checked(*self)?)))
    }

    /// `lanes-rx`.
    pub fn receiver(&self) -> Result<Design, ParameterError> {
        Ok(Design::new(ReceiverCore(FORM.checked(*self)?)))
    }

    fn datasheet(self, kind: &'static str, name: &'static str, job: &str) -> Datasheet {
        let summary = format!("{job} of the four lanes of 40GBASE-R (IEEE 802.3 Clause 82)");
        let share = 1.0 - 1.0 / self.marker_period as f64;
        Datasheet { options: FORM.stated(self), ..Datasheet::new(kind, name, summary, 0) }
            .with_bits_per_clock((64 * LANES) as f64 * share)
    }
}

pub struct TransmitterCore(pub LanesOptions);

impl Circuit for TransmitterCore {
    fn datasheet(&self) -> Datasheet {
        let ports = vec![
            Role::Data.port("in_data", BLOCKS),
            Role::Data.port("out_data", "a block or a marker for each lane, lane 0 lowest"),
        ];
        Datasheet { ports, ..self.0.datasheet("lanes-tx", "lanes_tx", "transmitter") }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(LanesTransmitter::new(self.0.marker_period))
    }
}

pub struct ReceiverCore(pub LanesOptions);

impl Circuit for ReceiverCore {
    fn datasheet(&self) -> Datasheet {
        let status = |port, text| Role::Level.port(port, text);
        Datasheet {
            ports: vec![
                Role::Data.port(
                    "in_data",
                    "66 bits of each of four inputs, at any offsets, with the lanes in any order",
                ),
                status(
                    "clear_counts",
                    "zeroes the counts; raise it in the clock in which they are read",
                ),
                Role::Data.port("out_data", BLOCKS),
                status(
                    "locked",
                    "all four lanes are found and lined up; otherwise nothing comes out",
                ),
                status("high_ber", "97 bad sync headers came out within 1.25 ms"),
                status("block_lock", "a bit for each input: its blocks are found"),
                status("marker_lock", "a bit for each input: its markers are found"),
                status(
                    "lane_map",
                    "two bits for each input: with marker_lock, the lane that it carries",
                ),
                status(
                    "count_bip_errors",
                    "16 bits for each lane: markers whose BIP3 was wrong; each stops at all ones",
                ),
            ],
            latency_between: "from the word that ends a block of the latest lane to that block out",
            figures: vec![("skew_bits", json!(SKEW_BITS))],
            ..self.0.datasheet("lanes-rx", "lanes_rx", "receiver")
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        with_latency(LanesReceiver::new(self.0.marker_period))
    }
}
