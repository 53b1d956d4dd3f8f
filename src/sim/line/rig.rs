//! A link in a simulator, with its line passed through a channel.

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::channel::Faults;
use super::medium::Medium;
use super::meter::FecMeter;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, Word};
use crate::links::Line;
use crate::model::bit_queue::BitQueue;
use crate::sim::backend::Session;
use crate::sim::{LineCounts, Report, Settings};

/// Clocks of random input before the reset in mid-stream.
const FALSE_START_CLOCKS: usize = 100;
/// A sender that gives nothing for this long has stopped.
const LONGEST_SILENCE: u64 = 100_000;
const LEVELS_KEPT: usize = 40_000;
const COUNTERS: [&str; 4] =
    ["count_frames", "count_corrected_symbols", "count_corrected_bits", "count_uncorrectable"];

/// Every link with one clock has these ports in these places.
pub mod port {
    pub const RST: usize = 0;
    pub const IN_VALID: usize = 1;
    pub const IN_DATA: usize = 2;
}

pub struct LineRig<'a> {
    pub design: &'a Design,
    pub settings: &'a Settings,
    pub line: Line,
    pub rng: ChaCha8Rng,
    pub inputs: Vec<Word>,
    /// What the sender's model has put on the line, and the sender has yet to.
    pub expected_line: BitQueue,
    pub medium: Medium,
    pub report: Report,
    pub counts: LineCounts,
    pub lock_bits: Option<u64>,
    pub is_locked: bool,
    session: Session,
    outputs: Vec<Option<Word>>,
    /// The places of `line_in_valid` and `line_out_valid`, each followed by its data, and of `locked`.
    line_in: usize,
    line_out: usize,
    locked: usize,
    /// An elastic link has none.
    pub out_valid: Option<usize>,
    /// No model knows the line of a sender that adds idles, but it must have no gaps.
    pub adds_idles: bool,
    /// The time that the client's own locks may take.
    pub client_lock_clocks: u64,
    counters: [usize; 4],
    symbols_a_word: u64,
    /// The latest word on the line, and what the model had there, both in sending order.
    sent_word: Word,
    expected_word: Word,
    meter: Option<FecMeter>,
    last_line_clock: u64,
}

/// The place of a port among those of its direction.
pub fn find_port(design: &Design, direction: Direction, name: &str) -> Option<usize> {
    design.ports_of(direction).position(|port| port.name == name)
}

/// From the value of a port whose top bit is the earliest to its bits in sending order, or back.
fn reverse(word: &mut Word) {
    *word = Word::from_bits(word.bits().rev());
}

impl<'a> LineRig<'a> {
    /// The link is left just after a reset.
    pub fn start(
        design: &'a Design,
        faults: Faults,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        let mut rng = ChaCha8Rng::seed_from_u64(settings.seed);
        let line = faults.line;
        let medium = Medium::new(faults, ChaCha8Rng::from_rng(&mut rng));
        let inputs =
            Vec::from_iter(design.ports_of(Direction::In).map(|port| Word::zero(port.width)));
        let line_in = find_port(design, Direction::In, "line_in_valid").unwrap_or_default();
        let output = |name| find_port(design, Direction::Out, name).unwrap_or_default();
        let mut rig = Self {
            design,
            settings,
            line,
            rng,
            expected_line: BitQueue::default(),
            report: Report::default(),
            counts: LineCounts { offset: medium.offset, ..LineCounts::default() },
            medium,
            lock_bits: None,
            is_locked: false,
            session: Session::start(design, settings)?,
            outputs: vec![None; design.ports_of(Direction::Out).count()],
            line_in,
            line_out: output("line_out_valid"),
            locked: output("locked"),
            out_valid: find_port(design, Direction::Out, "out_valid"),
            adds_idles: false,
            client_lock_clocks: 0,
            counters: COUNTERS.map(output),
            symbols_a_word: (inputs[line_in + 1].width() / line.symbol_bits()) as u64,
            sent_word: inputs[line_in + 1].clone(),
            expected_word: inputs[line_in + 1].clone(),
            inputs,
            meter: FecMeter::new(line),
            last_line_clock: 0,
        };
        for clock in 0..FALSE_START_CLOCKS + 2 {
            rig.inputs
                .iter_mut()
                .for_each(|input| *input = Word::random(input.width(), &mut rig.rng));
            rig.inputs[port::RST] = (clock == 0 || clock > FALSE_START_CLOCKS).into();
            rig.session.simulator.clock(&rig.inputs, &mut rig.outputs)?;
            rig.report.cycles += 1;
        }
        if let Some(client_clock) = design.client_clock() {
            rig.reset_both_sides(client_clock)?;
        }
        rig.inputs[port::RST] = false.into();
        rig.inputs[rig.line_in] = false.into();
        if let Some(signal_ok) = find_port(design, Direction::In, "signal_ok") {
            rig.inputs[signal_ok] = true.into();
        }
        settings.progress.set_message("waiting for lock");
        Ok(rig)
    }

    /// Each reset gets one edge of its own clock.
    fn reset_both_sides(&mut self, client_clock: usize) -> Result<(), Error> {
        let client_rst = find_port(self.design, Direction::In, "client_rst").unwrap_or_default();
        self.inputs[client_rst] = true.into();
        for is_client_edge in [true, false] {
            self.inputs[client_clock] = is_client_edge.into();
            self.session.simulator.clock(&self.inputs, &mut self.outputs)?;
        }
        self.inputs[client_rst] = false.into();
        Ok(())
    }

    /// Runs one clock of an elastic link's client side.
    pub fn clock_client(&mut self, client_clock: usize) -> Result<(), Error> {
        self.inputs[client_clock].assign(true);
        self.session.simulator.clock(&self.inputs, &mut self.outputs)?;
        self.inputs[client_clock].assign(false);
        self.report.words_out += 1;
        Ok(())
    }

    /// More than any word takes to cross the link.
    pub fn pipeline_clocks(&self) -> u64 {
        2 * self.design.latency() as u64 + 100
    }

    /// The words that are in the pipeline at the timeout still count.
    pub fn has_timed_out(&self) -> bool {
        let clocks = self.pipeline_clocks() + self.client_lock_clocks;
        let pipeline = clocks * self.inputs[self.line_in + 1].width() as u64;
        let grace = if self.is_locked { pipeline + self.medium.timeout } else { 0 };
        self.medium.sent > self.medium.offset + self.medium.timeout + grace
    }

    /// An unknown value is a mismatch, and then reads as zero.
    #[inline(always)]
    pub fn output(&mut self, index: usize) -> &Word {
        if self.outputs[index].is_none() {
            self.replace_unknown(index);
        }
        self.outputs[index].as_ref().expect("an unknown value has been replaced")
    }

    #[cold]
    fn replace_unknown(&mut self, output: usize) {
        let port = &self.design.ports[self.inputs.len() + output];
        self.report.add_mismatch(port.name, "a known value".to_owned(), None);
        self.outputs[output] = Some(Word::zero(port.width));
    }

    /// Runs one clock with `inputs`, and moves the line on.
    pub fn clock(&mut self) -> Result<(), Error> {
        self.session.simulator.clock(&self.inputs, &mut self.outputs)?;
        if self.inputs[self.line_in].any() {
            self.counts.line_bits += self.symbols_a_word;
        }
        self.watch_sender()?;
        self.watch_receiver();
        self.feed_receiver();
        self.report.count_clock(&self.settings.progress);
        Ok(())
    }

    /// With a word once that much has arrived, and otherwise with random bits that it must ignore.
    fn feed_receiver(&mut self) {
        let (word, arrived) = (&mut self.inputs[self.line_in + 1], &mut self.medium.arrived);
        let is_valid = arrived.len() >= word.width();
        if is_valid {
            word.fill_with(|count| arrived.pop(count).unwrap_or(0));
            if self.line.is_top_bit_first {
                reverse(word);
            }
        } else {
            word.fill_with(|_| self.rng.next_u64());
        }
        self.inputs[self.line_in].assign(is_valid);
    }

    fn watch_sender(&mut self) -> Result<(), Error> {
        if !self.output(self.line_out).any() {
            if self.adds_idles && self.medium.sent > 0 {
                self.report.add_mismatch("line_out_valid", "1'h1".to_owned(), Some(&false.into()));
            }
            return match self.report.cycles - self.last_line_clock {
                ..LONGEST_SILENCE => Ok(()),
                _ => Err(Error::Internal(format!(
                    "the sender stopped at clock {}",
                    self.last_line_clock
                ))),
            };
        }
        self.last_line_clock = self.report.cycles;
        let mut word = std::mem::take(&mut self.sent_word);
        word.clone_from(self.output(self.line_out + 1));
        if self.line.is_top_bit_first {
            reverse(&mut word);
        }
        if !self.adds_idles {
            self.check_sent(&word);
        }
        self.carry(&word);
        self.sent_word = word;
        Ok(())
    }

    fn check_sent(&mut self, word: &Word) {
        let line = &mut self.expected_line;
        let known_bits = line.len().min(word.width());
        self.expected_word.fill_with(|count| line.pop(count.min(line.len())).unwrap_or(0));
        if *word != self.expected_word || known_bits < word.width() {
            let expected = self.expected_word.resized(known_bits);
            self.report.add_mismatch("line_out_data", expected.to_string(), Some(word));
        }
    }

    fn carry(&mut self, word: &Word) {
        if self.line.is_ternary && self.report.levels.len() < LEVELS_KEPT {
            let level = |low| i8::from(word.get_bit(low)) - i8::from(word.get_bit(low + 1));
            self.report.levels.extend((0..word.width()).step_by(2).map(level));
        }
        let symbol_bits = self.line.symbol_bits();
        let mut low = 0;
        while low < word.width() {
            let to_row_end =
                self.meter.as_ref().map_or(64, |meter| meter.row_end - self.medium.sent);
            let symbols = ((word.width() - low).min(64) / symbol_bits).min(to_row_end as usize);
            self.medium.send(word.field(low, symbols * symbol_bits), symbols);
            low += symbols * symbol_bits;
            if let Some(meter) =
                self.meter.as_mut().filter(|meter| meter.row_end == self.medium.sent)
            {
                meter.end_row(self.report.cycles, &self.medium);
            }
        }
    }

    fn watch_receiver(&mut self) {
        let is_locked = self.output(self.locked).any();
        self.counts.lock_losses += u64::from(self.is_locked && !is_locked);
        self.is_locked = is_locked;
        if is_locked {
            self.lock_bits.get_or_insert(self.counts.line_bits);
        }
        if self.meter.is_some() {
            let mut counters = [0; COUNTERS.len()];
            for (place, value) in counters.iter_mut().enumerate() {
                *value = self.output(self.counters[place]).index() as u32;
            }
            if let Some(meter) = &mut self.meter {
                meter.read(self.report.cycles, counters, &mut self.counts);
            }
        }
        if let Some(out_valid) = self.out_valid {
            self.report.words_out += u64::from(self.output(out_valid).any());
        }
    }

    /// It has passed if nothing differed from a model.
    pub fn finish(mut self) -> Result<Report, Error> {
        self.session.finish()?;
        self.counts.line_errors = self.medium.errors;
        self.counts.noisy_bits = self.medium.sent.saturating_sub(self.medium.noise_from);
        if self.meter.is_none() {
            (self.counts.errors_before_fec, self.counts.errors_after_fec) =
                (self.medium.errors, self.medium.errors);
        }
        Ok(Report { passed: self.report.mismatches == 0, line: Some(self.counts), ..self.report })
    }
}
