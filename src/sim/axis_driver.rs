//! Drives a core with `--axis`: a source with gaps, a sink that stalls, and what each clock must show.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::driver::Watcher;
use crate::Error;
use crate::cores::Design;
use crate::cores::axis::bench::AxisModel;
use crate::cores::axis::designs::AxisCore;
use crate::cores::contract::{Beat, Length, Role, Stimulus};
use crate::hdl::{Direction, Word};

/// The chance that the source leaves a gap, and that the sink stalls, each change now and then.
const PAUSE_CHANCES: [f64; 6] = [0.0, 0.0, 0.0, 0.05, 0.3, 0.7];
const MEAN_CLOCKS_AT_ONE_CHANCE: f64 = 60.0;
/// A stimulus that gives too few words is followed by others, up to this many.
const MOST_STIMULI: usize = 1000;
/// After this many in a row that give none, the core is taken to have no more to give. A search for
/// frames may rightly spend them all on false candidates.
const MOST_SILENT_STIMULI: usize = 2;

#[derive(Clone, Copy, PartialEq)]
enum Sink {
    /// Is always ready, and the source leaves no gaps.
    Steady,
    /// Stalls in each clock with this chance.
    Random(f64),
    /// Is ready only once it has seen `tvalid`, as AXI4-Stream allows.
    AwaitsValid,
    /// Until the core has been kept waiting for long enough to give all that it can.
    Stopped { full_clocks: usize },
}

const STOPPED: Sink = Sink::Stopped { full_clocks: 0 };

pub struct AxisDriver<'a, W> {
    pub watcher: W,
    rng: ChaCha8Rng,
    design: &'a Design,
    wrapped: &'a AxisCore,
    /// `None` before the first reset, when the outputs may be anything.
    model: Option<AxisModel<'a>>,
    inputs: Vec<Word>,
    expected: Vec<Option<Word>>,
    own_inputs: Beat,
    gap_chance: f64,
    sink: Sink,
    was_offered: bool,
    /// The queue has been as full as it can be, since the last reset.
    pub has_been_full: bool,
}

impl<'a, W: Watcher> AxisDriver<'a, W> {
    pub fn new(design: &'a Design, wrapped: &'a AxisCore, seed: u64, watcher: W) -> Self {
        Self {
            watcher,
            rng: ChaCha8Rng::seed_from_u64(seed),
            design,
            wrapped,
            model: None,
            inputs: design.ports_of(Direction::In).map(|port| Word::zero(port.width)).collect(),
            expected: vec![None; design.ports_of(Direction::Out).count()],
            own_inputs: Beat::default(),
            gap_chance: 0.0,
            sink: Sink::Random(0.0),
            was_offered: false,
            has_been_full: false,
        }
    }

    /// Part of the core's stimulus, a reset with words in the queue, then all of the stimulus
    /// towards a sink that first stops until the queue is full.
    pub fn exercise(&mut self, length: Length) -> Result<(), Error> {
        self.reset(Sink::Random(0.7))?;
        let cut = self.rng.random_range(length.pick(20..60, 50..400));
        let mut stimulus = self.stimulus(Length::Brief);
        stimulus.by_ref().take(cut).try_for_each(|beat| self.send(beat))?;
        (self.sink, self.gap_chance) = (STOPPED, 0.0);
        self.send_until(stimulus, Length::Brief, Self::offers_a_word)?;

        self.reset(STOPPED)?;
        self.stimulus(length).try_for_each(|beat| self.send(beat))?;
        self.fill_and_drain(length)?;
        if !self.has_been_full && self.words_made() > 0 && length == Length::Brief {
            // A brief stimulus locks a search only from a reset. The full one keeps it locked longer.
            self.reset(STOPPED)?;
            self.fill_and_drain(Length::Full)?;
        }
        Ok(())
    }

    fn fill_and_drain(&mut self, length: Length) -> Result<(), Error> {
        let stimulus = self.stimulus(length);
        self.send_until(stimulus, length, |driver| driver.has_been_full)?;
        self.sink = Sink::Random(0.3);
        self.drain()
    }

    /// A reset, after which neither end pauses.
    pub fn start_steadily(&mut self) -> Result<(), Error> {
        self.reset(Sink::Steady)
    }

    /// Waits for all that is due, and then as long again to see that nothing else comes.
    pub fn drain(&mut self) -> Result<(), Error> {
        while !self.model.as_ref().is_some_and(AxisModel::is_empty) {
            self.clock(false, None)?;
        }
        (0..=self.design.latency()).try_for_each(|_| self.clock(false, None))
    }

    /// Sends `stimulus`, and others after it, until the goal is reached or the core falls silent.
    fn send_until(
        &mut self,
        mut stimulus: Stimulus,
        length: Length,
        is_reached: fn(&Self) -> bool,
    ) -> Result<(), Error> {
        let mut silent_stimuli = 0;
        for _ in 0..MOST_STIMULI {
            let words_before = self.words_made();
            for beat in stimulus {
                if is_reached(self) {
                    return Ok(());
                }
                self.send(beat)?;
            }
            silent_stimuli = if self.words_made() > words_before { 0 } else { silent_stimuli + 1 };
            if silent_stimuli == MOST_SILENT_STIMULI {
                // The words that are still on their way may be enough.
                for _ in 0..self.design.latency() + self.wrapped.plan.overrun {
                    if !is_reached(self) {
                        self.clock(false, None)?;
                    }
                }
                return Ok(());
            }
            stimulus = self.stimulus(length);
        }
        let core = self.design.arguments();
        Err(Error::Internal(format!(
            "{MOST_STIMULI} stimuli leave the queue of {core} short of words"
        )))
    }

    fn offers_a_word(&self) -> bool {
        self.model.as_ref().is_some_and(|model| model.offered().is_some())
    }

    fn words_made(&self) -> usize {
        self.model.as_ref().map_or(0, AxisModel::words_made)
    }

    fn stimulus(&mut self, length: Length) -> Stimulus {
        self.wrapped.core.stimulus(length, ChaCha8Rng::from_rng(&mut self.rng))
    }

    /// One clock of reset, during which a word may be on offer.
    fn reset(&mut self, sink: Sink) -> Result<(), Error> {
        let stray = Word::random(self.wrapped.plan.ports.input.width(), &mut self.rng);
        self.own_inputs = Beat::default();
        let offer = self.rng.random::<bool>().then_some(&stray);
        self.clock(true, offer)?;
        self.model = Some(AxisModel::new(self.wrapped));
        for (expected, port) in self.expected.iter_mut().zip(self.design.ports_of(Direction::Out)) {
            let note = self.design.sheet.ports.iter().find(|note| note.name == port.name);
            *expected =
                note.filter(|note| note.role == Role::Level).map(|_| Word::zero(port.width));
        }
        (self.sink, self.gap_chance, self.has_been_full) = (sink, 0.0, false);
        Ok(())
    }

    pub fn send(&mut self, beat: Beat) -> Result<(), Error> {
        while self.rng.random_bool(self.gap_chance) {
            self.clock(false, None)?;
        }
        let is_word = beat.find("in_valid").is_none_or(Word::any);
        let word = is_word.then(|| self.wrapped.plan.ports.input.pack(&beat));
        self.own_inputs = beat;
        while is_word && !self.model.as_ref().is_some_and(AxisModel::is_ready) {
            self.clock(false, word.as_ref())?;
        }
        self.clock(false, word.as_ref())
    }

    /// Moves both ends on by a clock, and tells whether the sink is ready in it.
    fn next_stall(&mut self) -> bool {
        let is_full = self.model.as_ref().is_some_and(|model| model.is_full);
        let chance = PAUSE_CHANCES[self.rng.random_range(0..PAUSE_CHANCES.len())];
        let changes = self.rng.random_bool(1.0 / MEAN_CLOCKS_AT_ONE_CHANCE);
        match self.sink {
            Sink::Stopped { full_clocks } if full_clocks <= self.wrapped.plan.overrun => {
                self.sink = Sink::Stopped { full_clocks: full_clocks + usize::from(is_full) }
            }
            Sink::Stopped { .. } => (self.sink, self.has_been_full) = (Sink::Random(0.0), true),
            Sink::Steady => {}
            _ if !changes => {}
            _ if self.rng.random() => self.gap_chance = chance,
            _ if self.rng.random_ratio(1, 8) => self.sink = Sink::AwaitsValid,
            _ => self.sink = Sink::Random(chance),
        }
        match self.sink {
            Sink::Random(chance) => !self.rng.random_bool(chance),
            Sink::Steady => true,
            Sink::AwaitsValid => self.was_offered,
            Sink::Stopped { .. } => false,
        }
    }

    fn clock(&mut self, rst: bool, offer: Option<&Word>) -> Result<(), Error> {
        let is_sink_ready = self.next_stall();
        self.set_inputs(rst, offer, is_sink_ready);
        let Some(model) = &mut self.model else {
            return self.watcher.clock(&self.inputs, &self.expected);
        };
        let plan = &self.wrapped.plan;
        let (is_ready, offered) = (model.is_ready(), model.offered());
        let offered = offered.map(|word| plan.ports.output.split(word));
        let levels = model.clock(offer, &self.own_inputs, is_sink_ready);
        if model.overrun() > plan.overrun {
            let (core, bound) = (self.design.arguments(), plan.overrun);
            return Err(Error::Internal(format!("{core} runs on for over {bound} words")));
        }
        self.was_offered = offered.is_some() && !is_sink_ready;
        let part = |index: usize| offered.as_ref().map(|parts| parts[index].clone());
        for (expected, port) in self.expected.iter_mut().zip(self.design.ports_of(Direction::Out)) {
            *expected = match port.name {
                "s_axis_tready" => Some(is_ready.into()),
                "m_axis_tvalid" => Some(offered.is_some().into()),
                "m_axis_tdata" => part(0),
                "m_axis_tuser" => part(1),
                "m_axis_tlast" => part(2),
                own => match levels.find(own) {
                    Some(level) => Some(level.resized(port.width)),
                    None => continue,
                },
            };
        }
        self.watcher.clock(&self.inputs, &self.expected)
    }

    /// All that must be ignored is random: the padding, and both buses while `tvalid` is low.
    fn set_inputs(&mut self, rst: bool, offer: Option<&Word>, is_sink_ready: bool) {
        let side = &self.wrapped.plan.ports.input;
        for (input, port) in self.inputs.iter_mut().zip(self.design.ports_of(Direction::In)) {
            *input = match (port.name, offer) {
                ("rst", _) => rst.into(),
                ("s_axis_tvalid", _) => offer.is_some().into(),
                ("m_axis_tready", _) => is_sink_ready.into(),
                ("s_axis_tdata" | "s_axis_tuser", None) => Word::random(port.width, &mut self.rng),
                ("s_axis_tdata", Some(word)) => {
                    let padding = Word::random(port.width - side.data_bits(), &mut self.rng);
                    Word::concat([&word.slice(0..side.data_bits()), &padding])
                }
                ("s_axis_tuser", Some(word)) => word.slice(side.data_bits()..side.width()),
                (own, _) => self
                    .own_inputs
                    .find(own)
                    .map_or(Word::zero(port.width), |value| value.resized(port.width)),
            };
        }
    }
}
