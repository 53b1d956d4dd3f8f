//! The `mux` link: tributaries over a 4B3T line.

use super::pair::{self, pair};
use super::{Client, Line, LineLink, Link, LinkModel, LinkTop};
use crate::ParameterError;
use crate::cores::MuxOptions;
use crate::cores::contract::{Circuit, Datasheet};
use crate::cores::mux::receiver::Receiver;
use crate::cores::mux::transmitter::Transmitter;
use crate::cores::mux::{MuxPlan, bits_a_symbol};
use crate::hdl::Hardware;
use crate::hdl::prelude::*;

pub(crate) const CLIENT: Client = Client::Tributaries;

/// Two tributaries of 1.544 Mb/s.
const REFERENCE_GBPS: f64 = 0.003088;
/// One word of three ternary symbols.
const LINE_WIDTH: usize = 6;

impl MuxOptions {
    /// The `mux` link.
    pub fn link(&self) -> Result<Link, ParameterError> {
        self.checked().map(Link::with_line)
    }
}

pair!(MuxPair: Transmitter, Receiver;
    sender takes [trib_in_clock, trib_in_data];
    receiver gives [out_tributary];
    sender shows [in_ready: Wire = in_ready, alarm: Bus = alarm];
    receiver shows [locked: Wire, word_locked: Wire, signals: Bus, count_violations: Bus,
        trib_out_clock: Bus, trib_out_data: Bus, trib_out_live: Bus]);

impl MuxPlan {
    fn pair(&self) -> MuxPair {
        MuxPair::new(Transmitter::new(self), Receiver::new(self))
    }
}

impl Circuit for MuxPlan {
    fn datasheet(&self) -> Datasheet {
        let own = self.core_sheet("mux", "mux_link", "Multiplexer and demultiplexer");
        let mut sheet =
            pair::datasheet(own.kind, own.default_name, own.summary, self.line(), LINE_WIDTH);
        sheet.ports.extend(self.sender_notes().into_iter().chain(Self::receiver_notes()));
        Datasheet {
            options: own.options,
            definitions: own.definitions,
            latency_between: "from in_valid to its word's first bit on out_data, with the line looped back",
            ..sheet
        }
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        (Box::new(self.pair()), Transmitter::latency() + Receiver::latency())
    }
}

impl LineLink for MuxPlan {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        let (slots, efficiency) = (&self.slots, bits_a_symbol(1.0));
        let frame = slots.frame_bits() as f64 * 0.75;
        // Each false candidate costs a little over a frame.
        let candidates =
            (slots.frame_bits() / slots.stride()) >> (2 * slots.framing_places().len());
        let frames = 2 * (candidates + slots.frames_to_lock());
        Line {
            is_ternary: true,
            // Each F bit depends on three line bits, and each of those on three symbols.
            clean_to_lock: (9 * 2 * slots.framing_places().len() * slots.frames_to_lock()) as f64,
            most_client_bits: efficiency / self.clocks_a_symbol as f64,
            client_gbps: REFERENCE_GBPS,
            clocks_a_symbol: Some(self.clocks_a_symbol),
            ..Line::new(frame, (frames as f64 * frame) as u64, 0, efficiency)
        }
    }

    fn model(&self) -> LinkModel {
        LinkModel::Multiplex(self.clone())
    }

    fn tester_width(&self) -> Result<usize, ParameterError> {
        Ok(LINE_WIDTH)
    }

    fn top_in_tester(&self) -> Box<dyn LinkTop> {
        Box::new(self.pair())
    }
}
