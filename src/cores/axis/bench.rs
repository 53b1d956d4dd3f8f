//! The model of a core with `--axis`, clock by clock: the core's own model between lists of words.

use std::collections::VecDeque;

use super::designs::AxisCore;
use super::options::{AxisPlan, BACKLOG_CLOCKS, QUEUE_CLOCKS, QueueSize};
use super::packing::BetweenWords;
use crate::cores::contract::{Beat, Reference, Schedule};
use crate::hdl::{Direction, Word};

const INTAKE_WORDS: usize = 2;

/// Words, each with the first clock in which it can leave.
struct Waiting {
    words: VecDeque<(u64, Word)>,
    threshold: usize,
    has_room: bool,
}

impl Waiting {
    fn new(size: QueueSize) -> Self {
        Self { words: VecDeque::new(), threshold: size.threshold, has_room: true }
    }

    fn oldest(&self, now: u64) -> Option<&Word> {
        self.words.front().filter(|(from, _)| *from <= now).map(|(_, word)| word)
    }

    /// Tells whether there is room, by the words that were there a clock ago.
    fn had_room(&mut self) -> bool {
        std::mem::replace(&mut self.has_room, self.words.len() <= self.threshold)
    }
}

pub struct AxisModel<'a> {
    plan: &'a AxisPlan,
    core: Box<dyn Reference>,
    schedule: Schedule,
    /// Clocks since the reset.
    now: u64,
    intake: VecDeque<Word>,
    backlog: Option<Waiting>,
    /// What leaves the backlog's memory in each coming clock.
    being_read: VecDeque<Option<Word>>,
    queue: Waiting,
    /// Whether the core's model needs its levels in a clock without a word too.
    has_idle_levels: bool,
    /// The words that the core has given since the reset, and since it last took one.
    given: usize,
    given_since_taking: usize,
    /// The core was kept from taking a word in the last clock, for want of room.
    pub is_full: bool,
}

impl<'a> AxisModel<'a> {
    /// As after a reset.
    pub fn new(AxisCore { core, plan }: &'a AxisCore) -> Self {
        let mut inputs = plan.ports.input.ports.iter();
        Self {
            plan,
            core: core.reference(plan.core_latency),
            schedule: Schedule::default(),
            now: 0,
            intake: VecDeque::new(),
            backlog: plan.backlog.map(Waiting::new),
            being_read: vec![None; BACKLOG_CLOCKS - 1].into(),
            queue: Waiting::new(plan.queue),
            has_idle_levels: inputs.any(|port| port.between_words == BetweenWords::High)
                || plan.ports.own_ports(Direction::In).next().is_some(),
            given: 0,
            given_since_taking: 0,
            is_full: false,
        }
    }

    /// `s_axis_tready` in the coming clock.
    pub fn is_ready(&self) -> bool {
        self.now > 0 && self.intake.len() < INTAKE_WORDS
    }

    /// The packed word that `m_axis` must show in the coming clock.
    pub fn offered(&self) -> Option<&Word> {
        self.queue.oldest(self.now)
    }

    /// The words that would follow the last one that the core took, if it took no more.
    pub fn overrun(&self) -> usize {
        self.given_since_taking + self.schedule.words()
    }

    /// The words that the core has given since the reset, or is bound to give.
    pub fn words_made(&self) -> usize {
        self.given + self.schedule.words()
    }

    /// Nothing more will come out without more input.
    pub fn is_empty(&self) -> bool {
        let mut queues = self.backlog.iter().chain([&self.queue]);
        self.intake.is_empty()
            && self.core.is_ready()
            && self.schedule.is_empty()
            && self.being_read.iter().all(Option::is_none)
            && queues.all(|queue| queue.words.is_empty())
    }

    /// One clock, with the packed word on `s_axis`, if any, the inputs that are ports of their own,
    /// and `m_axis_tready`. Gives the outputs of their own that take a new value.
    pub fn clock(&mut self, offer: Option<&Word>, own_inputs: &Beat, is_sink_ready: bool) -> Beat {
        let arriving = offer.filter(|_| self.is_ready()).cloned();
        let queue_has_room = self.queue.had_room();
        self.is_full = !self.backlog.as_mut().map_or(queue_has_room, Waiting::had_room);
        let taken =
            (!self.is_full && self.core.is_ready()).then(|| self.intake.pop_front()).flatten();
        self.intake.extend(arriving);

        let input = self.core_input(taken.as_ref(), own_inputs);
        self.core.clock(input.as_ref(), &mut self.schedule);
        let due = self.schedule.take_due();
        let mut given = due.word.map(|beat| self.plan.ports.output.pack(&beat));
        let count = usize::from(given.is_some());
        self.given += count;
        self.given_since_taking = if taken.is_some() { 0 } else { self.given_since_taking + count };

        if let Some(backlog) = &mut self.backlog {
            let read = queue_has_room.then(|| backlog.words.pop_front()).flatten();
            backlog.words.extend(given.map(|word| (self.now + 1, word)));
            self.being_read.push_back(read.map(|(_, word)| word));
            given = self.being_read.pop_front().flatten();
        }
        if is_sink_ready && self.offered().is_some() {
            self.queue.words.pop_front();
        }
        self.queue.words.extend(given.map(|word| (self.now + QUEUE_CLOCKS as u64, word)));
        self.now += 1;
        due.levels
    }

    fn core_input(&self, taken: Option<&Word>, own_inputs: &Beat) -> Option<Beat> {
        let ports = &self.plan.ports;
        let beat = match taken {
            Some(word) => ports.input.unpack(word),
            None if self.has_idle_levels => {
                let inputs = ports.input.ports.iter();
                let high = inputs.filter(|port| port.between_words == BetweenWords::High);
                high.fold(Beat::default(), |beat, port| beat.with(port.name, true))
            }
            None => return None,
        };
        let own = ports.own_ports(Direction::In);
        let own = own.filter_map(|port| Some((port.name, own_inputs.find(port.name)?.clone())));
        let beat = own.fold(beat, |beat, (name, value)| beat.with(name, value));
        Some(beat.with("in_valid", taken.is_some()))
    }
}
