//! The models and stimuli of the PRBS cores.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{CheckerCore, GeneratorCore};
use super::options::PrbsOptions;
use crate::cores::contract::{Beat, Core, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::prbs;

impl PrbsOptions {
    pub(super) fn line_bits(self) -> impl Iterator<Item = bool> {
        self.prbs.bits().map(move |bit| bit ^ self.is_inverted)
    }
}

impl Core for GeneratorCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let mut bits = self.0.line_bits();
        Box::new(move |input: &Beat, schedule: &mut Schedule| {
            let word = input.data().bits().zip(&mut bits).map(|(flip, bit)| flip ^ bit);
            schedule.word(latency, Beat::output(Word::from_bits(word)));
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let width = self.0.width;
        Box::new(
            (0..length.pick(200, 2000))
                .map(move |_| Beat::input(Word::random(width, &mut rng) * rng.random_bool(0.1))),
        )
    }
}

impl Core for CheckerCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let checker = prbs::Checker::new(self.0.prbs);
        Box::new(CheckerModel {
            checker,
            is_inverted: self.0.is_inverted,
            lock_history: vec![false; latency].into(),
        })
    }

    /// Clean, a few errors, stuck low, clean, stuck high, noise and clean again.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let (width, mut bits) = (self.0.width, self.0.line_bits().skip(rng.random_range(0..1000)));
        let words = 200 / width + length.pick(30, 200);
        Box::new((0..7 * words).map(move |word| {
            let mut bit = |due: bool| match word / words {
                1 => due ^ rng.random_bool(0.01),
                2 => false,
                4 => true,
                5 => rng.random(),
                _ => due,
            };
            Beat::input(Word::from_bits(bits.by_ref().take(width).map(&mut bit)))
        }))
    }
}

struct CheckerModel {
    checker: prbs::Checker,
    is_inverted: bool,
    /// The verdicts that are still in the hardware's pipeline.
    lock_history: VecDeque<bool>,
}

impl Reference for CheckerModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let (latency, was_locked) = (self.lock_history.len(), self.checker.locked);
        let runs_free = self.lock_history.pop_front() == Some(true);
        if let Some(beat) = input {
            let bits: Vec<_> = beat.data().bits().map(|bit| bit ^ self.is_inverted).collect();
            let errors = Word::from_bits(self.checker.check(&bits, runs_free));
            if was_locked {
                schedule
                    .word(latency, Beat::output(errors.clone()).with("out_error", errors.any()));
            }
            schedule.level(latency, "locked", self.checker.locked);
        }
        self.lock_history.push_back(self.checker.locked);
    }
}
