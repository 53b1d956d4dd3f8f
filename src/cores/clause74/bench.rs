//! The models and stimuli of the Clause 74 cores.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::{ReceiverCore, TransmitterCore};
use super::options::Clause74Options;
use super::row_cutter::last_word_of;
use crate::cores::common::EventCounts;
use crate::cores::common::traffic::line_words;
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::cores::fec::sync::top::timed_plan;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::cores::pcs::ports::block_of;
use crate::hdl::Word;
use crate::model::clause74::{BLOCKS, FRAME_BITS, LONGEST_BURST, Sender, Verdict, receive};
use crate::model::fec::search::Search;
use crate::model::gearbox::Gearbox;
use crate::model::pcs::Block;

impl Core for TransmitterCore {
    fn flow(&self) -> Flow {
        Flow { burst: Some((2 * BLOCK_BITS).div_ceil(self.0.line_width)), ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(TransmitterModel {
            after_word: latency - 1,
            sender: Sender::default(),
            bits: VecDeque::new(),
            gearbox: Gearbox::new(self.0.line_width),
        })
    }

    /// Bad headers too, which the line cannot carry.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let blocks = BLOCKS * length.pick(3, 30) + rng.random_range(0..2) * 5;
        Box::new((0..blocks).map(move |_| Beat::input(Word::random(BLOCK_BITS, &mut rng))))
    }
}

struct TransmitterModel {
    after_word: usize,
    sender: Sender,
    bits: VecDeque<bool>,
    gearbox: Gearbox,
}

impl Reference for TransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        self.bits
            .extend(input.into_iter().flat_map(|beat| self.sender.send(block_of(beat.data()))));
        let has_word = self.gearbox.is_ready() && self.bits.len() >= BLOCK_BITS;
        if let Some(bits) =
            self.gearbox.clock(has_word.then(|| self.bits.drain(..BLOCK_BITS)), false)
        {
            schedule.word(self.after_word, Beat::output(Word::from_bits(bits)));
        }
    }

    fn is_ready(&self) -> bool {
        self.gearbox.is_ready()
    }
}

/// A frame of random blocks on the line, and those blocks.
pub(super) fn random_frame(rng: &mut impl Rng) -> (Vec<bool>, Vec<Block>) {
    let block =
        |_| if rng.random() { Block::data(rng.random()) } else { Block::control(rng.random()) };
    let (blocks, mut sender) = (Vec::from_iter((0..BLOCKS).map(block)), Sender::default());
    (blocks.iter().flat_map(|&block| sender.send(block)).collect(), blocks)
}

/// Spoils the first and the last of these bits, and any of those between.
pub(super) fn add_burst(bits: &mut [bool], rng: &mut impl Rng) {
    let last = bits.len() - 1;
    bits.iter_mut()
        .enumerate()
        .for_each(|(place, bit)| *bit ^= place == 0 || place == last || rng.random());
}

/// A frame's worth of line.
#[derive(Clone, Copy)]
enum Stretch {
    Clean,
    /// A frame with a burst of at most 11 bits.
    Burst,
    /// A frame with a longer one.
    LongBurst,
    /// A frame without its first bit.
    Slip,
    Dead,
}

impl Stretch {
    fn bits(self, rng: &mut impl Rng) -> Vec<bool> {
        let mut frame = random_frame(rng).0;
        let length = match self {
            Self::Clean => return frame,
            Self::Slip => return frame.split_off(1),
            Self::Dead => return vec![false; FRAME_BITS],
            Self::Burst => rng.random_range(1..=LONGEST_BURST + 3).min(LONGEST_BURST),
            Self::LongBurst => [LONGEST_BURST + 1, 22, 200][rng.random_range(0..3)],
        };
        // Faults hide at the ends of the frame.
        let last = FRAME_BITS - length;
        let first = [0, last, last - rng.random_range(0..70)].get(rng.random_range(0..8)).copied();
        add_burst(&mut frame[first.unwrap_or(rng.random_range(0..=last))..][..length], rng);
        frame
    }
}

impl Core for ReceiverCore {
    fn flow(&self) -> Flow {
        Flow { free_running: &["clear_counts"], ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let (options, latencies) = (self.options, self.latencies());
        Box::new(ReceiverModel {
            options,
            finding: latencies.finding,
            after_frame: latency + 1 - options.frame_clocks(),
            gearbox: Gearbox::new(options.word_bits()),
            search: Search::new(timed_plan(&self.search, latencies.search)),
            frame: Vec::new(),
            verdicts: VecDeque::new(),
            locks: vec![false; latencies.finding + 1].into(),
            is_delivering: false,
            counts: EventCounts::new(["count_corrected", "count_uncorrectable"]),
        })
    }

    /// Lock from an offset, bursts, and then the loss of lock; in full, a slip and a second lock too.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        use Stretch::{Burst, Clean, Dead, LongBurst, Slip};
        let plan = &self.search.plan;
        let lag = rng.random_range(0..length.pick(1, plan.word_bits.min(4 * plan.phases)));
        let to_lock = |lag: usize| (Clean, 2 * (lag / plan.phases) + 7);
        let mut story = vec![to_lock(lag), (Burst, 2), (LongBurst, 1), (Clean, 1)];
        if length == Length::Full {
            story.extend([(Burst, 4), (LongBurst, 2), (Burst, 1), (Clean, 1)].repeat(6));
            story.extend([(Slip, 1), (Clean, 8), to_lock(1), (Burst, 9), (Clean, 3)]);
        }
        story.push((Dead, 9));
        let offset = rng.random_range(1..=plan.frame_words()) * plan.word_bits - lag;
        let mut line = Vec::from_iter((0..offset).map(|_| rng.random()));
        for (stretch, count) in story {
            (0..count).for_each(|_| line.extend(stretch.bits(&mut rng)));
        }
        let chance_to_clear = 0.1 / plan.frame_words() as f64;
        let words = line_words(line, self.options.line_width);
        Box::new(words.map(move |beat| beat.with("clear_counts", rng.random_bool(chance_to_clear))))
    }
}

struct ReceiverModel {
    options: Clause74Options,
    finding: usize,
    /// From the line word that completes a frame to its first block.
    after_frame: usize,
    gearbox: Gearbox,
    search: Search,
    frame: Vec<bool>,
    /// For this clock and the coming ones, that of the frame whose first block leaves in it.
    verdicts: VecDeque<Option<Verdict>>,
    /// `locked` in this clock and the coming ones.
    locks: VecDeque<bool>,
    is_delivering: bool,
    counts: EventCounts<2>,
}

impl Reference for ReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let word = input.filter(|beat| beat.find("in_valid").is_none_or(Word::any));
        let word = self.gearbox.clock(word.map(|beat| beat.data().bits()), false);
        let mut is_locked = self.locks.back() == Some(&true);
        if let Some(outcome) = self.search.clock(word.as_deref()) {
            is_locked = outcome.locked;
            schedule.level(self.finding + 1, "locked", outcome.locked);
            self.frame.extend(outcome.word.into_iter().flat_map(|(bits, _)| bits));
        }
        if self.frame.len() == FRAME_BITS {
            self.send_frame(schedule);
        }
        self.locks.push_back(is_locked);
        let leaving = self.verdicts.pop_front().flatten();
        let delivers =
            self.locks.pop_front() == Some(true) && (self.is_delivering || leaving.is_some());
        if std::mem::replace(&mut self.is_delivering, delivers) != delivers {
            schedule.level(1, "is_delivering", delivers);
        }
        let counted = [Verdict::Corrected, Verdict::Uncorrectable];
        self.counts.clock(
            input,
            counted.map(|verdict| (leaving == Some(verdict)).into()),
            schedule,
        );
    }

    fn is_ready(&self) -> bool {
        self.gearbox.is_ready()
    }
}

impl ReceiverModel {
    fn send_frame(&mut self, schedule: &mut Schedule) {
        let (blocks, verdict) = receive(std::mem::take(&mut self.frame), self.options.marks);
        let word_of = |row| last_word_of(row, self.options.word_bits());
        for (row, block) in blocks.into_iter().enumerate() {
            let beat = Beat::output(block.into())
                .with("out_first", row == 0)
                .with("out_corrected", verdict == Verdict::Corrected)
                .with("out_error", verdict == Verdict::Uncorrectable);
            schedule.word(self.after_frame + word_of(row) - word_of(0), beat);
        }
        self.verdicts.resize(self.after_frame, None);
        self.verdicts.push_back(Some(verdict));
    }
}
