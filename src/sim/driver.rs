//! Turns input words into clocks, with gaps and resets, and works out what each clock must show.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::cores::Design;
use crate::cores::contract::{Beat, Core, Length, Reference, Role, Schedule, Stimulus};
use crate::hdl::{Direction, PortInfo, Word};

/// The chance of a gap changes now and then, among these.
const GAP_CHANCES: [f64; 5] = [0.0, 0.0, 0.05, 0.3, 0.7];
const MEAN_WORDS_AT_ONE_CHANCE: f64 = 60.0;

/// Takes each clock: the inputs, and for each output its value unless any will do.
pub trait Watcher {
    fn clock(&mut self, inputs: &[Word], expected: &[Option<Word>]) -> Result<(), Error>;
}

pub struct Driver<'a, W> {
    pub watcher: W,
    pub rng: ChaCha8Rng,
    design: &'a Design,
    core: &'a dyn Core,
    reference: Box<dyn Reference>,
    schedule: Schedule,
    outputs: Vec<(&'a PortInfo, Role)>,
    inputs: Vec<Word>,
    input_roles: Vec<Role>,
    expected: Vec<Option<Word>>,
    gap_chance: f64,
    /// Before the first reset the outputs may be anything.
    has_been_reset: bool,
}

impl<'a, W: Watcher> Driver<'a, W> {
    pub fn new(design: &'a Design, core: &'a dyn Core, seed: u64, watcher: W) -> Self {
        let role = |port: &PortInfo| {
            let note = design.sheet.ports.iter().find(|note| note.name == port.name);
            note.map_or(Role::Strobe, |note| note.role)
        };
        let outputs: Vec<_> =
            design.ports_of(Direction::Out).map(|port| (port, role(port))).collect();
        Self {
            watcher,
            rng: ChaCha8Rng::seed_from_u64(seed),
            design,
            core,
            reference: core.reference(design.latency()),
            schedule: Schedule::default(),
            expected: vec![None; outputs.len()],
            outputs,
            inputs: design.ports_of(Direction::In).map(|port| Word::zero(port.width)).collect(),
            input_roles: design.ports_of(Direction::In).map(role).collect(),
            gap_chance: 0.0,
            has_been_reset: false,
        }
    }

    /// Part of the core's stimulus, a reset in mid-stream, then all of it.
    pub fn exercise(&mut self, length: Length) -> Result<(), Error> {
        self.reset()?;
        let cut = self.rng.random_range(length.pick(20..60, 50..400));
        for beat in self.stimulus(Length::Brief).take(cut) {
            self.send(&beat)?;
        }
        self.reset()?;
        for beat in self.stimulus(length) {
            self.send(&beat)?;
        }
        self.drain()
    }

    fn stimulus(&mut self, length: Length) -> Stimulus {
        self.core.stimulus(length, ChaCha8Rng::from_rng(&mut self.rng))
    }

    /// One clock of reset, during which the other inputs are anything.
    pub fn reset(&mut self) -> Result<(), Error> {
        let is_valid = self.rng.random();
        self.clock(true, is_valid, None)?;
        self.reference = self.core.reference(self.design.latency());
        self.schedule = Schedule::default();
        self.expected = self.outputs.iter().map(|(port, _)| Some(Word::zero(port.width))).collect();
        (self.has_been_reset, self.gap_chance) = (true, 0.0);
        Ok(())
    }

    pub fn send(&mut self, beat: &Beat) -> Result<(), Error> {
        if self.rng.random_bool(1.0 / MEAN_WORDS_AT_ONE_CHANCE) {
            self.gap_chance = GAP_CHANCES[self.rng.random_range(0..GAP_CHANCES.len())];
        }
        while self.rng.random_bool(self.gap_chance) {
            self.idle()?;
        }
        let is_word = beat.find("in_valid").is_none_or(Word::any);
        while is_word && !self.reference.is_ready() {
            self.clock(false, true, None)?;
        }
        self.clock(false, is_word, Some(beat))
    }

    /// Waits for all that is due, and then as long again to see that nothing else comes.
    pub fn drain(&mut self) -> Result<(), Error> {
        while !self.schedule.is_empty() || !self.reference.is_ready() {
            self.idle()?;
        }
        (0..=self.design.latency()).try_for_each(|_| self.idle())
    }

    fn idle(&mut self) -> Result<(), Error> {
        self.clock(false, false, None)
    }

    fn clock(&mut self, rst: bool, is_valid: bool, beat: Option<&Beat>) -> Result<(), Error> {
        let ports = self.design.ports_of(Direction::In).zip(&self.input_roles);
        for (input, (port, role)) in self.inputs.iter_mut().zip(ports) {
            *input = match (port.name, beat.and_then(|beat| beat.find(port.name)), role) {
                ("rst", ..) => rst.into(),
                ("in_valid", ..) => is_valid.into(),
                (_, Some(value), _) => value.resized(port.width),
                (_, None, Role::Level) if rst => Word::zero(port.width),
                (_, None, Role::Level) => continue,
                (_, None, _) => Word::random(port.width, &mut self.rng),
            };
        }
        let is_ready = self.reference.is_ready();
        self.reference.clock(beat, &mut self.schedule);
        let due = self.schedule.take_due();
        for (expected, (port, role)) in self.expected.iter_mut().zip(&self.outputs) {
            let given = match role {
                Role::Level => due.levels.find(port.name),
                _ => due.word.as_ref().and_then(|word| word.find(port.name)),
            };
            match (given, role) {
                _ if !self.has_been_reset => {}
                _ if port.name == "in_ready" => *expected = Some(is_ready.into()),
                _ if port.name == "out_valid" => *expected = Some(due.word.is_some().into()),
                (Some(value), _) => *expected = Some(value.resized(port.width)),
                (None, Role::Data | Role::Smoothed) => *expected = None,
                (None, Role::Strobe) => *expected = Some(Word::zero(port.width)),
                (None, Role::Level) => {}
            }
        }
        self.watcher.clock(&self.inputs, &self.expected)
    }
}
