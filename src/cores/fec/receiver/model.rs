//! The model of `fec-rx`, from line words to frames and changes of lock.

use super::options::RxParameters;
use super::top::Latencies;
use crate::cores::fec::decoded::Decoded;
use crate::cores::fec::options::Codec;
use crate::cores::fec::sync::top::timed_plan;
use crate::model::fec::search::Search;

/// What a clock leads to.
#[derive(Default)]
pub struct Events {
    /// One that is sent on. Its last word is due after the receiver's latency.
    pub frame: Option<Decoded>,
    pub lock: Option<LockChange>,
}

pub struct LockChange {
    pub is_locked: bool,
    pub after_clocks: usize,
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

pub struct ReceiverModel {
    parameters: RxParameters,
    codec: Codec,
    latencies: Latencies,
    /// From a frame's last word until the verdict on it reaches the search.
    clocks_to_act: usize,
    search: Search,
    frame: Vec<bool>,
    state: State,
}

impl ReceiverModel {
    pub fn new(parameters: &RxParameters, latencies: Latencies) -> Self {
        let plan = timed_plan(&parameters.search.supervised(), latencies.search);
        Self {
            parameters: parameters.clone(),
            codec: parameters.search.codec(),
            latencies,
            clocks_to_act: latencies.whole + 1 - plan.reaction,
            search: Search::new(plan),
            frame: Vec::new(),
            state: State::Hunting,
        }
    }

    pub fn clock(&mut self, word: Option<&[bool]>) -> Events {
        match (self.state, self.search.clock(word)) {
            (State::GivingUp { clocks: 1 }, _) => {
                self.search.give_up();
                self.state = State::Hunting;
            }
            (State::GivingUp { clocks }, _) => self.state = State::GivingUp { clocks: clocks - 1 },
            (State::Hunting, Some(outcome)) if outcome.locked => {
                return Events { frame: None, lock: self.confirm(1, self.latencies.search + 2) };
            }
            (_, outcome) => self.frame.extend(
                outcome.and_then(|outcome| outcome.word).into_iter().flat_map(|word| word.0),
            ),
        }
        if self.frame.len() < self.codec.code.frame_bits() {
            return Events::default();
        }
        let received = std::mem::take(&mut self.frame);
        let frame = self.decode(received);
        let is_sent_on = matches!(self.state, State::Locked { .. });
        let lock = self.judge(&frame);
        Events { frame: is_sent_on.then_some(frame), lock }
    }

    fn decode(&self, received: Vec<bool>) -> Decoded {
        let is_dead = received.iter().all(|&bit| bit == received[0]);
        let needs_correction = || self.codec.decode(received.clone(), false).symbols > 0;
        let is_rejected = is_dead || (!self.parameters.corrects && needs_correction());
        self.codec.decode(received, is_rejected)
    }

    fn confirm(&mut self, good: usize, after_clocks: usize) -> Option<LockChange> {
        let is_locked = good == self.parameters.search.plan.confirm;
        self.state = if is_locked { State::Locked { bad: 0 } } else { State::Confirming { good } };
        is_locked.then_some(LockChange { is_locked, after_clocks })
    }

    fn judge(&mut self, frame: &Decoded) -> Option<LockChange> {
        let is_good =
            |may_be_corrected: bool| !frame.failed && (may_be_corrected || frame.symbols == 0);
        let after_clocks = self.latencies.whole + 1;
        match self.state {
            State::Confirming { good } if is_good(self.parameters.corrected_frames_confirm) => {
                return self.confirm(good + 1, after_clocks);
            }
            State::Locked { .. } if is_good(self.parameters.corrected_frames_hold) => {
                self.state = State::Locked { bad: 0 }
            }
            State::Locked { bad } if bad + 1 < self.parameters.search.plan.unlock => {
                self.state = State::Locked { bad: bad + 1 }
            }
            _ => {
                self.state = State::GivingUp { clocks: self.clocks_to_act };
                return Some(LockChange { is_locked: false, after_clocks });
            }
        }
        None
    }
}
