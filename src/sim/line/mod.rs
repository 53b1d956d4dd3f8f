//! The bench of a link with a line: the sender's words are checked against its model and passed
//! through a channel, and the receiver is judged by the frames that it delivers.

mod channel;
mod meter;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub use channel::Channel;

use super::backend::Session;
use super::frames::Endpoints;
use super::{LineCounts, Report, Settings, Traffic};
use crate::Error;
use crate::cores::Design;
use crate::cores::contract::{Line, LineLink, Sender};
use crate::hdl::{Direction, Word};
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::START;
use channel::Medium;
use meter::FecMeter;

/// The ports of `pair!`, in its order. With FEC, the four counters follow `LOCKED`.
mod port {
    pub const RST: usize = 0;
    pub const IN_VALID: usize = 1;
    pub const IN_DATA: usize = 2;
    pub const IN_CTRL: usize = 3;
    pub const LINE_IN_VALID: usize = 4;
    pub const LINE_IN_DATA: usize = 5;

    pub const OUT_VALID: usize = 0;
    pub const OUT_DATA: usize = 1;
    pub const OUT_CTRL: usize = 2;
    pub const IN_READY: usize = 3;
    pub const LINE_OUT_VALID: usize = 4;
    pub const LINE_OUT_DATA: usize = 5;
    pub const LOCKED: usize = 6;
}

/// Clocks of traffic before the reset in mid-stream.
const FALSE_START_CLOCKS: usize = 100;
const CLIENT_GAP_CHANCE: f64 = 0.02;
/// A sender that takes or gives nothing for this long has stopped.
const LONGEST_SILENCE: u64 = 100_000;

pub fn carry(
    design: &Design,
    link: &dyn LineLink,
    traffic: &Traffic,
    settings: &Settings,
) -> Result<Report, Error> {
    let (line, mut rng) = (link.line(), ChaCha8Rng::seed_from_u64(settings.seed));
    let medium = settings.channel.medium(line, ChaCha8Rng::from_rng(&mut rng))?;
    let endpoints = Endpoints::open(traffic, settings)?;
    let mut bench = Bench {
        design,
        settings,
        line,
        rng,
        session: Session::start(design, settings)?,
        inputs: design.ports_of(Direction::In).map(|port| Word::zero(port.width)).collect(),
        outputs: vec![None; design.ports_of(Direction::Out).count()],
        sender: link.sender(),
        expected_line: Vec::new(),
        checked_bits: 0,
        counts: LineCounts { offset: medium.offset, ..LineCounts::default() },
        medium,
        meter: FecMeter::new(line),
        endpoints,
        report: Report::default(),
        lock_bits: None,
        was_locked: false,
        has_seen_idle: false,
        last_line_clock: 0,
        first_start: None,
    };
    bench.start_and_reset()?;
    if bench.wait_for_lock()? {
        bench.send_traffic()?;
    }
    bench.finish()
}

struct Bench<'a> {
    design: &'a Design,
    settings: &'a Settings,
    line: Line,
    rng: ChaCha8Rng,
    session: Session,
    inputs: Vec<Word>,
    outputs: Vec<Option<Word>>,
    sender: Sender,
    expected_line: Vec<bool>,
    /// How many of those bits have been seen.
    checked_bits: usize,
    medium: Medium,
    meter: Option<FecMeter>,
    endpoints: Endpoints,
    report: Report,
    counts: LineCounts,
    lock_bits: Option<u64>,
    was_locked: bool,
    has_seen_idle: bool,
    last_line_clock: u64,
    /// When the first frame began, until it is seen to arrive.
    first_start: Option<u64>,
}

fn has_start(word: Xgmii) -> bool {
    [0, 4].iter().any(|&lane| word.lane(lane) == (START, true))
}

impl Bench<'_> {
    fn start_and_reset(&mut self) -> Result<(), Error> {
        for clock in 0..FALSE_START_CLOCKS + 2 {
            self.inputs
                .iter_mut()
                .for_each(|input| *input = Word::random(input.width(), &mut self.rng));
            self.inputs[port::RST] = (clock == 0 || clock > FALSE_START_CLOCKS).into();
            self.session.simulator.clock(&self.inputs, &mut self.outputs)?;
            self.report.cycles += 1;
        }
        self.inputs[port::RST] = false.into();
        self.inputs[port::LINE_IN_VALID] = false.into();
        Ok(())
    }

    /// Sends idles until they come out of a locked receiver, and tells whether they did.
    fn wait_for_lock(&mut self) -> Result<bool, Error> {
        self.settings.progress.set_message("waiting for lock");
        // The words that are in the pipeline at the timeout still count.
        let pipeline = self.pipeline_clocks() * self.inputs[port::LINE_IN_DATA].width() as u64;
        while !self.has_seen_idle {
            let grace = if self.was_locked { pipeline + self.medium.timeout } else { 0 };
            if self.medium.sent > self.medium.offset + self.medium.timeout + grace {
                return Ok(false);
            }
            self.send(Xgmii::IDLE)?;
        }
        Ok(true)
    }

    /// More than any word takes to cross the link.
    fn pipeline_clocks(&self) -> u64 {
        2 * self.design.latency() as u64 + 100
    }

    fn send_traffic(&mut self) -> Result<(), Error> {
        self.settings.progress.set_message("sending frames");
        self.medium.begin_traffic();
        let mut is_first = true;
        while let Some(words) = self.endpoints.send()? {
            for word in words {
                self.send(word)?;
                if std::mem::take(&mut is_first) {
                    self.first_start = Some(self.report.cycles - 1);
                }
            }
        }
        let end = self.settings.cycles.max(self.report.cycles + self.pipeline_clocks());
        while self.report.cycles < end {
            self.send(Xgmii::IDLE)?;
        }
        Ok(())
    }

    fn send(&mut self, word: Xgmii) -> Result<(), Error> {
        self.inputs[port::IN_DATA] = Word::new(64, word.data);
        self.inputs[port::IN_CTRL] = Word::new(8, word.ctrl.into());
        loop {
            let is_valid = !self.rng.random_bool(CLIENT_GAP_CHANCE);
            self.inputs[port::IN_VALID] = is_valid.into();
            self.clock()?;
            if self.output(port::IN_READY).any() && is_valid {
                self.report.words_in += 1;
                (self.sender)(word, &mut self.expected_line);
                return Ok(());
            }
        }
    }

    /// An unknown value is a mismatch, and then reads as zero.
    #[inline]
    fn output(&mut self, index: usize) -> &Word {
        self.outputs[index].get_or_insert_with(|| {
            let port = &self.design.ports[self.inputs.len() + index];
            self.report.add_mismatch(port.name, "a known value".to_owned(), None);
            Word::zero(port.width)
        })
    }

    fn clock(&mut self) -> Result<(), Error> {
        self.session.simulator.clock(&self.inputs, &mut self.outputs)?;
        let line_width = self.inputs[port::LINE_IN_DATA].width();
        if self.inputs[port::LINE_IN_VALID].any() {
            self.counts.line_bits += (line_width / self.line.symbol_bits()) as u64;
        }
        self.watch_sender()?;
        self.watch_receiver()?;
        let arrived = self.medium.receive(line_width);
        self.inputs[port::LINE_IN_VALID] = arrived.is_some().into();
        self.inputs[port::LINE_IN_DATA] =
            arrived.unwrap_or_else(|| Word::random(line_width, &mut self.rng));
        self.report.count_clock(&self.settings.progress);
        Ok(())
    }

    fn watch_sender(&mut self) -> Result<(), Error> {
        if !self.output(port::LINE_OUT_VALID).any() {
            return match self.report.cycles - self.last_line_clock {
                ..LONGEST_SILENCE => Ok(()),
                _ => Err(Error::Internal(format!(
                    "the sender stopped at clock {}",
                    self.last_line_clock
                ))),
            };
        }
        self.last_line_clock = self.report.cycles;
        let word = self.output(port::LINE_OUT_DATA).clone();
        let due = self.expected_line[self.checked_bits..].iter().take(word.width());
        let expected = Word::from_bits(due.copied());
        self.checked_bits += expected.width();
        if 2 * self.checked_bits > self.expected_line.len() {
            self.expected_line.drain(..std::mem::take(&mut self.checked_bits));
        }
        if word != expected || expected.width() < word.width() {
            self.report.add_mismatch("line_out_data", expected.to_string(), Some(&word));
        }
        let symbol_bits = self.line.symbol_bits();
        let mut low = 0;
        while low < word.width() {
            let to_codeword_end =
                self.meter.as_ref().map_or(64, |meter| meter.codeword_end - self.medium.sent);
            let symbols =
                ((word.width() - low).min(64) / symbol_bits).min(to_codeword_end as usize);
            self.medium.send(word.field(low, symbols * symbol_bits), symbols);
            low += symbols * symbol_bits;
            if let Some(meter) =
                self.meter.as_mut().filter(|meter| meter.codeword_end == self.medium.sent)
            {
                meter.end_codeword(self.report.cycles, self.medium.errors);
            }
        }
        Ok(())
    }

    fn watch_receiver(&mut self) -> Result<(), Error> {
        let is_locked = self.output(port::LOCKED).any();
        self.counts.lock_losses += u64::from(self.was_locked && !is_locked);
        self.was_locked = is_locked;
        if is_locked {
            self.lock_bits.get_or_insert(self.counts.line_bits);
        }
        if self.meter.is_some() {
            let counters =
                [1, 2, 3, 4].map(|counter| self.output(port::LOCKED + counter).index() as u32);
            self.meter
                .iter_mut()
                .for_each(|meter| meter.read(self.report.cycles, counters, &mut self.counts));
        }
        if !self.output(port::OUT_VALID).any() {
            return Ok(());
        }
        self.report.words_out += 1;
        let word = Xgmii {
            data: self.output(port::OUT_DATA).field(0, 64),
            ctrl: self.output(port::OUT_CTRL).index() as u8,
        };
        if !self.has_seen_idle {
            self.has_seen_idle = is_locked && word == Xgmii::IDLE;
            return Ok(());
        }
        if has_start(word)
            && let Some(sent) = self.first_start.take()
        {
            self.counts.first_frame_latency = Some(self.report.cycles - sent);
        }
        self.endpoints.receive(word)
    }

    fn finish(mut self) -> Result<Report, Error> {
        self.session.finish()?;
        self.counts.line_errors = self.medium.errors;
        if self.meter.is_none() {
            (self.counts.errors_before_fec, self.counts.errors_after_fec) =
                (self.medium.errors, self.medium.errors);
        }
        let report = Report {
            passed: self.report.mismatches == 0 && self.has_seen_idle,
            line: Some(self.counts),
            ..self.report
        };
        self.endpoints.close(report, self.lock_bits)
    }
}
