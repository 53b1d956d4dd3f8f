//! What a core must give so that it can be generated, simulated and synthesised.

use std::any::Any;
use std::collections::VecDeque;

use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use super::definition::Definition;
use crate::hdl::{Hardware, Latency, Word};

/// What can be generated and synthesised.
pub trait Circuit: Any + Send + Sync {
    fn datasheet(&self) -> Datasheet;

    /// The top block, and its latency in clocks.
    fn hardware(&self) -> (Box<dyn Hardware>, usize);
}

/// For [`Circuit::hardware`], where the latency is the top block's own.
pub fn with_latency(top: impl Hardware + Latency + 'static) -> (Box<dyn Hardware>, usize) {
    let latency = top.latency();
    (Box::new(top), latency)
}

/// A circuit whose every output a model predicts, clock by clock.
pub trait Core: Circuit {
    /// The golden model, as after a reset.
    fn reference(&self, latency: usize) -> Box<dyn Reference>;

    /// Input that exercises the core from a reset, error cases included.
    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus;

    /// How its output follows its input, where the defaults do not say.
    fn flow(&self) -> Flow {
        Flow::default()
    }
}

/// What `--axis` must know to stop a core without losing a word. Once its input stops, a core must
/// give at most `delay + burst - 1` words. In every clock the bench checks that against the words
/// that its model has given since its last input, and those that it has scheduled.
#[derive(Clone, Copy, Default)]
pub struct Flow {
    /// The most clocks from a word in to the first word that it sets off. By default its latency.
    pub delay: Option<usize>,
    /// The most words that then follow in a row, beyond one for each word in that it had held back.
    /// By default as many as hold the bits of `in_data`, and one more.
    pub burst: Option<usize>,
    /// Input levels that make it give words by itself while they are low.
    pub high_between_words: &'static [&'static str],
    /// Input levels that change with no regard to its words.
    pub free_running: &'static [&'static str],
}

pub const BIT_0_FIRST: &str = "bit 0 of a port is the earliest on the line";
pub const TOP_BIT_FIRST: &str =
    "the top bit of the serial line's data is the earliest; on other ports, bit 0 is";

/// What the manifest and the header comment say.
pub struct Datasheet {
    /// Its name on the command line.
    pub kind: &'static str,
    pub default_name: &'static str,
    pub summary: String,
    /// Every command-line option, without its dashes. A switch is a boolean.
    pub options: Vec<(&'static str, Value)>,
    /// The ports other than `clk`, `rst`, `in_valid` and `out_valid`.
    pub ports: Vec<PortNote>,
    pub bit_order: &'static str,
    /// Between which two events the latency is counted.
    pub latency_between: &'static str,
    /// The same with `--axis`, where that names a port which the wrapper lacks.
    pub axis_latency_between: Option<&'static str>,
    /// The payload that it moves in each clock, on average.
    pub bits_per_clock: f64,
    /// Further keys of the manifest.
    pub figures: Vec<(&'static str, Value)>,
    /// Its codes, scramblers and sequences.
    pub definitions: Vec<Definition>,
    /// Children of the top block that users may instantiate alone.
    pub exported: &'static [&'static str],
}

impl Datasheet {
    /// With no options, ports or figures yet.
    pub fn new(
        kind: &'static str,
        default_name: &'static str,
        summary: impl Into<String>,
        bits_per_clock: usize,
    ) -> Self {
        Self {
            kind,
            default_name,
            summary: summary.into(),
            options: Vec::new(),
            ports: Vec::new(),
            bit_order: BIT_0_FIRST,
            latency_between: "from a word in to that word out",
            axis_latency_between: None,
            bits_per_clock: bits_per_clock as f64,
            figures: Vec::new(),
            definitions: Vec::new(),
            exported: &[],
        }
    }

    /// One of its further keys, if that is a number.
    pub fn figure(&self, key: &str) -> Option<f64> {
        self.figures.iter().find(|figure| figure.0 == key)?.1.as_f64()
    }

    pub fn with_bits_per_clock(self, bits: f64) -> Self {
        Self { bits_per_clock: (bits * 1000.0).round() / 1000.0, ..self }
    }
}

/// When a port means something, and so when the bench checks it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// With its side's valid signal.
    Data,
    /// With `out_valid`, and 0 without it.
    Strobe,
    /// In every clock. It is 0 after a reset, and as an input it holds between words.
    Level,
    /// Never: it has a clock of its own, and the bench of its link judges what it carries.
    Smoothed,
}

pub struct PortNote {
    pub name: &'static str,
    pub role: Role,
    pub text: String,
}

impl Role {
    pub fn port(self, name: &'static str, text: impl Into<String>) -> PortNote {
        PortNote { name, role: self, text: text.into() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    /// For the vectors of a generated test bench.
    Brief,
    Full,
}

impl Length {
    pub fn pick<T>(self, brief: T, full: T) -> T {
        if self == Length::Brief { brief } else { full }
    }
}

/// Values of ports, by name. An input with `in_valid` low is a clock in which only levels change.
#[derive(Clone, Default)]
pub struct Beat(Vec<(&'static str, Word)>);

impl Beat {
    pub fn input(data: Word) -> Self {
        Self::default().with("in_data", data)
    }

    pub fn output(data: Word) -> Self {
        Self::default().with("out_data", data)
    }

    pub fn with(mut self, port: &'static str, value: impl Into<Word>) -> Self {
        self.0.push((port, value.into()));
        self
    }

    pub fn find(&self, port: &str) -> Option<&Word> {
        self.0.iter().rev().find(|(name, _)| *name == port).map(|(_, value)| value)
    }

    pub fn flag(&self, port: &str) -> bool {
        self.find(port).is_some_and(Word::any)
    }

    /// `in_data` or `out_data`.
    pub fn data(&self) -> &Word {
        &self.0[0].1
    }
}

pub type Stimulus = Box<dyn Iterator<Item = Beat>>;

/// A golden model at a core's ports.
pub trait Reference {
    /// One clock, with or without an input word. Notes what must come out, and when.
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule);

    /// What `in_ready` must show in the coming clock. No word is given while it is low.
    fn is_ready(&self) -> bool {
        true
    }
}

/// A model that has nothing to do in a clock without input.
impl<F: FnMut(&Beat, &mut Schedule)> Reference for F {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        if let Some(beat) = input {
            self(beat, schedule);
        }
    }
}

/// What the outputs must show in one clock.
#[derive(Default)]
pub struct Due {
    /// `None` when `out_valid` must be low.
    pub word: Option<Beat>,
    /// The [`Role::Level`] ports that take a new value.
    pub levels: Beat,
}

/// The outputs that are due in this clock and the coming ones.
#[derive(Default)]
pub struct Schedule {
    clocks: VecDeque<Due>,
    words: usize,
}

impl Schedule {
    pub fn word(&mut self, after_clocks: usize, word: Beat) {
        let earlier = self.at(after_clocks).word.replace(word);
        assert!(earlier.is_none(), "a model scheduled two words for one clock");
        self.words += 1;
    }

    pub fn level(&mut self, after_clocks: usize, port: &'static str, value: impl Into<Word>) {
        self.at(after_clocks).levels.0.push((port, value.into()));
    }

    /// Moves on by one clock.
    pub fn take_due(&mut self) -> Due {
        let due = self.clocks.pop_front().unwrap_or_default();
        self.words -= usize::from(due.word.is_some());
        due
    }

    /// How many words are still to come.
    pub fn words(&self) -> usize {
        self.words
    }

    pub fn is_empty(&self) -> bool {
        self.clocks.is_empty()
    }

    fn at(&mut self, after_clocks: usize) -> &mut Due {
        if self.clocks.len() <= after_clocks {
            self.clocks.resize_with(after_clocks + 1, Due::default);
        }
        &mut self.clocks[after_clocks]
    }
}
