//! The line of the `mux` link, and its model.

use super::designs::LINE_WIDTH;
use super::options::{CLIENT, REFERENCE_GBPS};
use crate::ParameterError;
use crate::cores::mux::MuxPlan;
use crate::hdl::Hardware;
use crate::links::client::Client;
use crate::links::contract::{LineLink, LinkModel};
use crate::links::line::Line;
use crate::model::mux::Slots;
use crate::model::mux::demultiplexer::SETTLING_WORDS;
use crate::model::ternary::align::WORDS_TO_TRUST;

/// A frame's time is at least 70 words, so this is ample to find the words and wait on them.
const SYNCHRONOUS_FRAMES: usize = 16;

/// Each false candidate costs a little over a frame.
fn frames_to_find(slots: &Slots) -> usize {
    let tested_bits = (slots.with_f1().len() + slots.with_f2().len()) * (1 + slots.sieved_frames());
    let by_chance = (slots.frame_bits() / slots.stride()).unbounded_shr(tested_bits as u32);
    // Each tributary's other frames may imitate the first, until all F bits are checked.
    let imitations = if slots.is_uneven() { slots.round_bits() } else { 0 };
    2 * (by_chance + imitations + slots.sieved_frames() + slots.frames_to_lock())
}

impl LineLink for MuxPlan {
    fn client(&self) -> Client {
        CLIENT
    }

    fn line(&self) -> Line {
        let (slots, efficiency) = (&self.slots, self.efficiency());
        let frame = slots.frame_bits() as f64 * 0.75;
        let (frames, clean_to_lock) = if self.format.is_stuffed {
            // Each F bit depends on three line bits, and each of those on three symbols.
            (frames_to_find(slots), 9 * slots.f_bits_to_lock())
        } else if self.format.is_bare() {
            // Any violation starts the proof and the settling again, and each takes about as long.
            (SYNCHRONOUS_FRAMES, 3 * 2 * SETTLING_WORDS)
        } else {
            // After noise, the word boundary has to prove itself first.
            (SYNCHRONOUS_FRAMES, 3 * WORDS_TO_TRUST)
        };
        Line {
            is_ternary: true,
            clean_to_lock: clean_to_lock as f64,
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

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(self.pair())
    }
}
