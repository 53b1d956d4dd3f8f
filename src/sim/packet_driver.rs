//! Drives a packet codec: a source with gaps, a sink that stalls, and a list of the beats that are due.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::backend::Session;
use super::{Report, Settings};
use crate::Error;
use crate::cores::Design;
use crate::cores::contract::Length;
use crate::cores::packet::bench::{PacketModel, Transfer};
use crate::cores::packet::options::PacketCodec;
use crate::hdl::{Direction, Word};

/// The chances that the source leaves a gap and that the sink stalls change now and then.
const PAUSE_CHANCES: [f64; 6] = [0.0, 0.0, 0.0, 0.05, 0.3, 0.7];
const MEAN_CLOCKS_AT_ONE_CHANCE: f64 = 60.0;
/// The resets of a round take a few times this many clocks, but are from so many to so many.
const CLOCKS_FOR_RESETS: usize = 3000;
const RESETS: (usize, usize) = (3, 24);
/// More than the shortest queue of blocks holds.
const TINY_PACKETS: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    /// The sink waits until the core is full, and then both ends pause at random.
    Stalling,
    /// Neither end pauses.
    Steady,
    /// The same, and each block must come out at the stated latency and rate.
    Timed,
}

type Receiver<'a> = &'a mut dyn FnMut(&Transfer) -> Result<(), Error>;

pub struct PacketDriver<'a> {
    design: &'a Design,
    codec: &'a PacketCodec,
    settings: &'a Settings,
    session: Session,
    report: Report,
    rng: ChaCha8Rng,
    inputs: Vec<Word>,
    outputs: Vec<Option<Word>>,
    offers: VecDeque<Transfer>,
    due: VecDeque<Transfer>,
    /// Neither side may take back a beat that it has offered.
    is_offering: bool,
    is_offered: bool,
    /// Past a beat that is missing or spare, nothing can be compared.
    is_lost: bool,
}

impl<'a> PacketDriver<'a> {
    pub fn start(
        design: &'a Design,
        codec: &'a PacketCodec,
        settings: &'a Settings,
    ) -> Result<Self, Error> {
        Ok(Self {
            design,
            codec,
            settings,
            session: Session::start(design, settings)?,
            report: Report::default(),
            rng: ChaCha8Rng::seed_from_u64(settings.seed),
            inputs: design.ports_of(Direction::In).map(|port| Word::zero(port.width)).collect(),
            outputs: vec![None; design.ports_of(Direction::Out).count()],
            offers: VecDeque::new(),
            due: VecDeque::new(),
            is_offering: false,
            is_offered: false,
            is_lost: false,
        })
    }

    /// Resets in mid-stream, packets of all kinds under stalls, and then full ones at full rate.
    pub fn exercise(mut self) -> Result<Report, Error> {
        let (codec, latency) = (self.codec, self.design.latency());
        let overlapping = latency / codec.block_words() + 2;
        self.reset()?;
        loop {
            for _ in 0..(CLOCKS_FOR_RESETS / latency).clamp(RESETS.0, RESETS.1) {
                let cut = self.rng.random_range(1..2 * (latency + codec.block_words()));
                let pace = if self.rng.random_ratio(1, 4) { Pace::Stalling } else { Pace::Steady };
                let beats = codec.any_blocks(2 * overlapping, &mut self.rng);
                self.send(beats, pace, cut as u64, &mut |_| Ok(()))?;
                self.reset()?;
                let beats = codec.any_blocks(2, &mut self.rng);
                self.send(beats, Pace::Steady, u64::MAX, &mut |_| Ok(()))?;
            }
            for (beats, pace) in [
                (codec.mixed_traffic(Length::Full, &mut self.rng), Pace::Stalling),
                (codec.tiny_packets(TINY_PACKETS + 2 * overlapping, &mut self.rng), Pace::Stalling),
                (codec.full_blocks(2 * overlapping, true, &mut self.rng), Pace::Timed),
                (codec.full_blocks(codec.lanes, false, &mut self.rng), Pace::Timed),
            ] {
                self.send(beats, pace, u64::MAX, &mut |_| Ok(()))?;
            }
            if self.is_lost || self.report.cycles >= self.settings.cycles {
                return self.finish();
            }
        }
    }

    /// Sends just these beats, and gives `receive` those that come out.
    pub fn replay(
        mut self,
        beats: impl IntoIterator<Item = Transfer>,
        receive: Receiver,
    ) -> Result<Report, Error> {
        self.reset()?;
        self.send(beats, Pace::Steady, u64::MAX, receive)?;
        self.finish()
    }

    fn finish(self) -> Result<Report, Error> {
        self.session.finish()?;
        let passed = self.report.mismatches == 0 && self.report.words_out > 0;
        Ok(Report { passed, ..self.report })
    }

    /// One clock, in which the source goes on offering whatever it did.
    fn reset(&mut self) -> Result<(), Error> {
        self.clock(true, false)?;
        self.report.count_clock(&self.settings.progress);
        (self.offers, self.due) = Default::default();
        (self.is_offering, self.is_offered) = (false, false);
        Ok(())
    }

    /// Until all that is due has come and nothing has followed it, or for `most_clocks`.
    fn send(
        &mut self,
        beats: impl IntoIterator<Item = Transfer>,
        pace: Pace,
        most_clocks: u64,
        receive: Receiver,
    ) -> Result<(), Error> {
        let (codec, mut beats) = (self.codec, beats.into_iter());
        let mut model = PacketModel::new(codec);
        let patience = codec.patience(self.design.latency());
        let mut is_sink_stopped = pace == Pace::Stalling;
        let (mut gap_chance, mut stall_chance, mut quiet_clocks) = (0.0, 0.0, 0);
        let (mut block_due_at, mut is_in_block) = (None, false);
        for clock in 0..most_clocks {
            // An encoder starts on a block before it has all of it, so the model reads ahead.
            while self.offers.len() <= codec.block_words() + 1
                && let Some(beat) = beats.next()
            {
                self.due.extend(model.take(&beat));
                self.offers.push_back(beat);
            }
            if pace == Pace::Stalling && self.rng.random_bool(2.0 / MEAN_CLOCKS_AT_ONE_CHANCE) {
                let changed = if self.rng.random() { &mut gap_chance } else { &mut stall_chance };
                *changed = PAUSE_CHANCES[self.rng.random_range(0..PAUSE_CHANCES.len())];
            }
            self.is_offering |= !self.offers.is_empty() && !self.rng.random_bool(gap_chance);
            let is_sink_ready = !is_sink_stopped && !self.rng.random_bool(stall_chance);
            self.clock(false, is_sink_ready)?;

            let is_taken = self.is_offering && self.flag("s_axis_tready");
            if is_taken {
                self.offers.pop_front();
                (self.is_offering, self.report.words_in) = (false, self.report.words_in + 1);
                block_due_at = block_due_at.or(Some(clock + self.design.latency() as u64));
            }
            let offered = self.checked_offer();
            if pace == Pace::Timed && !is_in_block && !self.due.is_empty() {
                self.expect_valid(block_due_at == Some(clock));
            }
            let sent = offered.filter(|_| is_sink_ready);
            if let Some(beat) = &sent {
                receive(beat)?;
                self.due.pop_front();
                (self.is_offered, self.report.words_out) = (false, self.report.words_out + 1);
                if !std::mem::replace(&mut is_in_block, !beat.last) {
                    block_due_at = Some(clock + codec.block_words() as u64);
                }
            }

            let is_waiting = (self.is_offered && !is_sink_stopped)
                || (!self.is_offering && !self.offers.is_empty());
            quiet_clocks = if is_taken || sent.is_some() {
                0
            } else {
                quiet_clocks + usize::from(!is_waiting)
            };
            let is_quiet = quiet_clocks > patience;
            let is_over = is_quiet && !std::mem::take(&mut is_sink_stopped);
            // An offer must not wait for the sink to be ready.
            if is_quiet && !self.due.is_empty() {
                self.expect_valid(true);
            } else if is_over && !self.offers.is_empty() {
                self.report.add_mismatch(
                    "s_axis_tready",
                    Word::from(true).to_string(),
                    Some(&false.into()),
                );
            }
            quiet_clocks %= patience + 1;
            self.report.count_clock(&self.settings.progress);
            if is_over || self.is_lost {
                break;
            }
        }
        Ok(())
    }

    /// The beat on offer, which is compared with the one that is due.
    fn checked_offer(&mut self) -> Option<Transfer> {
        if self.is_offered || self.due.is_empty() {
            self.expect_valid(self.is_offered);
        }
        self.is_offered = self.flag("m_axis_tvalid");
        let due = self.due.front().filter(|_| self.is_offered)?.clone();
        let mut got = due.clone();
        for (port, value) in self.design.ports_of(Direction::Out).zip(&self.outputs) {
            let (expected, value) = match port.name {
                "m_axis_tdata" => {
                    (&mut got.data, value.as_ref().map(|data| self.codec.kept(data, &due.keep)))
                }
                "m_axis_tkeep" => (&mut got.keep, value.clone()),
                "m_axis_tuser" => (&mut got.user, value.clone()),
                "m_axis_tlast" => (&mut due.last.into(), value.clone()),
                _ => continue,
            };
            if value.as_ref() != Some(expected) {
                self.report.add_mismatch(port.name, expected.to_string(), value.as_ref());
                *expected = value.unwrap_or_else(|| Word::zero(port.width));
            }
        }
        Some(got)
    }

    fn expect_valid(&mut self, is_valid: bool) {
        let (expected, got) = (Word::from(is_valid), self.outputs[0].as_ref());
        if !self.is_lost && got != Some(&expected) {
            self.report.add_mismatch("m_axis_tvalid", expected.to_string(), got);
            self.is_lost = true;
        }
    }

    /// An unknown value is a mismatch.
    fn flag(&mut self, name: &'static str) -> bool {
        let mut ports = self.design.ports_of(Direction::Out).zip(&self.outputs);
        let value = ports.find(|(port, _)| port.name == name).and_then(|(_, value)| value.as_ref());
        if value.is_none() {
            self.report.add_mismatch(name, "0 or 1".to_owned(), None);
        }
        value.is_some_and(Word::any)
    }

    /// Without an offer, the source's other signals are random.
    fn clock(&mut self, rst: bool, is_sink_ready: bool) -> Result<(), Error> {
        let offer = self.offers.front().filter(|_| self.is_offering);
        for (input, port) in self.inputs.iter_mut().zip(self.design.ports_of(Direction::In)) {
            *input = match (port.name, offer) {
                ("rst", _) => rst.into(),
                ("s_axis_tvalid", _) => offer.is_some().into(),
                ("m_axis_tready", _) => is_sink_ready.into(),
                (_, None) => Word::random(port.width, &mut self.rng),
                ("s_axis_tdata", Some(beat)) => beat.data.clone(),
                ("s_axis_tkeep", Some(beat)) => beat.keep.clone(),
                ("s_axis_tlast", Some(beat)) => beat.last.into(),
                (_, Some(beat)) => beat.user.resized(port.width),
            };
        }
        self.session.simulator.clock(&self.inputs, &mut self.outputs)
    }
}
