//! The line of the `mux` link, and its model.

use super::designs::LINE_WIDTH;
use super::options::{CLIENT, REFERENCE_GBPS};
use crate::ParameterError;
use crate::cores::mux::{MuxPlan, bits_a_symbol};
use crate::hdl::Hardware;
use crate::links::client::Client;
use crate::links::contract::{LineLink, LinkModel};
use crate::links::line::Line;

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

    fn top_in_tester(&self) -> Box<dyn Hardware> {
        Box::new(self.pair())
    }
}
