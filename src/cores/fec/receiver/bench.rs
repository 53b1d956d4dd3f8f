//! The model and stimulus of `fec-rx`.

use rand_chacha::ChaCha8Rng;

use super::designs::FecReceiverCore;
use super::options::RxParameters;
use crate::cores::common::Popcount;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::cores::fec::counters::Counts;
use crate::cores::fec::decoded::Decoded;
use crate::cores::fec::options::Codec;
use crate::cores::fec::sync::bench::{Tolerance, line_stimulus};
use crate::cores::fec::sync::top::timed_plan;
use crate::model::fec::search::Search;

impl Core for FecReceiverCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (search, search_latency) = (&self.parameters.search, self.latencies().search);
        let plan = timed_plan(&search.supervised(), search_latency);
        Box::new(ReceiverModel {
            parameters: self.parameters.clone(),
            codec: search.codec(),
            latency,
            search_latency,
            clocks_to_act: latency + 1 - plan.reaction,
            search: Search::new(plan),
            frame: Vec::new(),
            state: State::Hunting,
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

#[derive(Clone, Copy)]
enum State {
    Hunting,
    Confirming {
        good: usize,
    },
    Locked {
        bad: usize,
    },
    /// The verdict that ends this boundary is still in the hardware's pipeline.
    GivingUp {
        clocks: usize,
    },
}

struct ReceiverModel {
    parameters: RxParameters,
    codec: Codec,
    latency: usize,
    search_latency: usize,
    /// From a frame's last word until the verdict on it reaches the search.
    clocks_to_act: usize,
    search: Search,
    frame: Vec<bool>,
    state: State,
    counts: Counts,
}

impl Reference for ReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let bits: Option<Vec<_>> = input.map(|beat| beat.data().bits().collect());
        let outcome = self.search.clock(bits.as_deref());
        match (self.state, outcome) {
            (State::GivingUp { clocks: 1 }, _) => {
                self.search.give_up();
                self.state = State::Hunting;
            }
            (State::GivingUp { clocks }, _) => self.state = State::GivingUp { clocks: clocks - 1 },
            (State::Hunting, Some(outcome)) if outcome.locked => {
                self.confirm(1, self.search_latency + 2, schedule)
            }
            (_, outcome) => self.frame.extend(
                outcome.and_then(|outcome| outcome.word).into_iter().flat_map(|word| word.0),
            ),
        }
        if self.frame.len() == self.codec.code.frame_bits() {
            let frame = std::mem::take(&mut self.frame);
            let is_dead = frame.iter().all(|&bit| bit == frame[0]);
            self.judge(&self.codec.decode(frame, is_dead), schedule);
        }
    }
}

impl ReceiverModel {
    fn confirm(&mut self, good: usize, after_clocks: usize, schedule: &mut Schedule) {
        self.state = State::Confirming { good };
        if good == self.parameters.search.plan.confirm {
            self.state = State::Locked { bad: 0 };
            schedule.level(after_clocks, "locked", true);
        }
    }

    fn judge(&mut self, frame: &Decoded, schedule: &mut Schedule) {
        let is_good =
            |may_be_corrected: bool| !frame.failed && (may_be_corrected || frame.symbols == 0);
        if let State::Locked { .. } = self.state {
            self.send_on(frame, schedule);
        }
        match self.state {
            State::Confirming { good } if is_good(self.parameters.corrected_frames_confirm) => {
                self.confirm(good + 1, self.latency + 1, schedule);
            }
            State::Locked { .. } if is_good(self.parameters.corrected_frames_hold) => {
                self.state = State::Locked { bad: 0 }
            }
            State::Locked { bad } if bad + 1 < self.parameters.search.plan.unlock => {
                self.state = State::Locked { bad: bad + 1 }
            }
            _ => {
                self.state = State::GivingUp { clocks: self.clocks_to_act };
                schedule.level(self.latency + 1, "locked", false);
            }
        }
    }

    fn send_on(&mut self, frame: &Decoded, schedule: &mut Schedule) {
        self.codec.expect(frame, self.latency, schedule);
        self.counts.end_frame(frame.symbols, frame.failed, self.latency + 1, schedule);
        let first_counted =
            self.latency + 1 - self.codec.frame_words() + Popcount::latency(self.codec.word_bits());
        self.counts.add_flips(frame.flips.chunks(self.codec.word_bits()), first_counted, schedule);
    }
}
