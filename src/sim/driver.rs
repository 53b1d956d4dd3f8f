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

/// Where a port's value comes from.
#[derive(Clone, Copy)]
enum Source {
    Reset,
    Valid,
    Ready,
    /// The beat's value of that name, and without one what the role says.
    Beat(Role),
}

pub struct Driver<'a, W> {
    pub watcher: W,
    pub rng: ChaCha8Rng,
    design: &'a Design,
    core: &'a dyn Core,
    reference: Box<dyn Reference>,
    schedule: Schedule,
    input_ports: Vec<(&'a PortInfo, Source)>,
    output_ports: Vec<(&'a PortInfo, Source)>,
    inputs: Vec<Word>,
    expected: Vec<Option<Word>>,
    gap_chance: f64,
    /// Before the first reset the outputs may be anything.
    has_been_reset: bool,
}

impl<'a, W: Watcher> Driver<'a, W> {
    pub fn new(design: &'a Design, core: &'a dyn Core, seed: u64, watcher: W) -> Self {
        let source = |port: &PortInfo| match port.name {
            "rst" => Source::Reset,
            "in_valid" | "out_valid" => Source::Valid,
            "in_ready" => Source::Ready,
            name => {
                let note = design.sheet.ports.iter().find(|note| note.name == name);
                Source::Beat(note.map_or(Role::Strobe, |note| note.role))
            }
        };
        let [input_ports, output_ports] = [Direction::In, Direction::Out].map(|direction| {
            Vec::from_iter(design.ports_of(direction).map(|port| (port, source(port))))
        });
        Self {
            watcher,
            rng: ChaCha8Rng::seed_from_u64(seed),
            design,
            core,
            reference: core.reference(design.latency()),
            schedule: Schedule::default(),
            expected: vec![None; output_ports.len()],
            input_ports,
            output_ports,
            inputs: design.ports_of(Direction::In).map(|port| Word::zero(port.width)).collect(),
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
        self.expected =
            self.output_ports.iter().map(|(port, _)| Some(Word::zero(port.width))).collect();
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
        self.send_at_once(beat)
    }

    /// With no gap before it, unless the core asks for one.
    pub fn send_at_once(&mut self, beat: &Beat) -> Result<(), Error> {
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
        for (input, &(port, source)) in self.inputs.iter_mut().zip(&self.input_ports) {
            *input = match source {
                Source::Reset => rst.into(),
                Source::Valid | Source::Ready => is_valid.into(),
                Source::Beat(role) => match (beat.and_then(|beat| beat.find(port.name)), role) {
                    (Some(value), _) => value.resized(port.width),
                    (None, Role::Level) if rst => Word::zero(port.width),
                    (None, Role::Level) => continue,
                    (None, _) => Word::random(port.width, &mut self.rng),
                },
            };
        }
        let is_ready = self.reference.is_ready();
        self.reference.clock(beat, &mut self.schedule);
        let due = self.schedule.take_due();
        for (expected, &(port, source)) in self.expected.iter_mut().zip(&self.output_ports) {
            *expected = match source {
                _ if !self.has_been_reset => None,
                Source::Reset => None,
                Source::Valid => Some(due.word.is_some().into()),
                Source::Ready => Some(is_ready.into()),
                Source::Beat(role) => {
                    let beat =
                        if role == Role::Level { Some(&due.levels) } else { due.word.as_ref() };
                    match (beat.and_then(|beat| beat.find(port.name)), role) {
                        (Some(value), _) => Some(value.resized(port.width)),
                        (None, Role::Data | Role::Smoothed) => None,
                        (None, Role::Strobe) => Some(Word::zero(port.width)),
                        (None, Role::Level) => continue,
                    }
                }
            };
        }
        self.watcher.clock(&self.inputs, &self.expected)
    }
}
