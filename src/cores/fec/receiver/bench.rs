//! The model of `fec-rx` at its ports, and its stimulus.

use rand_chacha::ChaCha8Rng;

use super::designs::FecReceiverCore;
use super::model::{Events, LockChange, ReceiverModel};
use crate::cores::common::Popcount;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::cores::fec::counters::Counts;
use crate::cores::fec::options::Codec;
use crate::cores::fec::sync::bench::{Tolerance, line_stimulus};

impl Core for FecReceiverCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(ReceiverAtPorts {
            model: ReceiverModel::new(&self.parameters, self.latencies()),
            codec: self.parameters.search.codec(),
            latency,
            counts: Counts::default(),
        })
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        let search = &self.parameters.search;
        let frames_in_flight = 1 + self.latencies().whole / search.plan.frame_words();
        let tolerance = Tolerance { errors: search.plan.code.correctable(), frames_in_flight };
        line_stimulus(search, tolerance, length, rng)
    }
}

struct ReceiverAtPorts {
    model: ReceiverModel,
    codec: Codec,
    latency: usize,
    counts: Counts,
}

impl Reference for ReceiverAtPorts {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let bits: Option<Vec<_>> = input.map(|beat| beat.data().bits().collect());
        let Events { frame, lock } = self.model.clock(bits.as_deref());
        if let Some(LockChange { is_locked, after_clocks }) = lock {
            schedule.level(after_clocks, "locked", is_locked);
        }
        let Some(frame) = frame else { return };
        self.codec.expect(&frame, self.latency, schedule);
        self.counts.end_frame(frame.symbols, frame.failed, self.latency + 1, schedule);
        let first_counted =
            self.latency + 1 - self.codec.frame_words() + Popcount::latency(self.codec.word_bits());
        self.counts.add_flips(frame.flips.chunks(self.codec.word_bits()), first_counted, schedule);
    }
}
