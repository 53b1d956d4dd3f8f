//! The model and stimulus of `rsfec-rx`.

use std::collections::VecDeque;

use rand::Rng;
use rand::seq::index::sample;
use rand_chacha::ChaCha8Rng;

use super::designs::ReceiverCore;
use super::options::RsFec;
use super::receiver::Timing;
use crate::cores::common::{EventCounts, traffic};
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::cores::fec::decoded::Decoded;
use crate::cores::fec::receiver::model::{Events, LockChange, ReceiverModel};
use crate::hdl::Word;
use crate::model::gearbox::Gearbox;
use crate::model::pcs::Block;
use crate::model::rsfec::{
    BAD_HEADER, FRAME_BITS, Framing, GROUP_BLOCKS, MOST_SYMBOL_ERRORS, Receiver,
    SYMBOLS_OF_A_FAILURE, Sender, SymbolErrorRate,
};
use crate::model::scrambler::Scrambler;

const SYMBOL_BITS: usize = 10;
const CORRECTABLE: usize = SYMBOLS_OF_A_FAILURE - 1;
/// The codewords that the decoder and the lock can hold, with room to spare.
const CODEWORDS_IN_FLIGHT: usize = 5;
/// Up to this period, a stimulus has time to move the markers.
const SHORT_PERIOD: usize = 16;

/// A sender of random blocks, scrambled as a PCS would.
pub struct FarEnd {
    framing: Framing,
    sender: Sender,
    scrambler: Scrambler,
    line: Vec<bool>,
}

impl FarEnd {
    pub fn new(framing: Framing, codewords_to_marker: usize) -> Self {
        let sender = Sender::with_marker_after(framing, codewords_to_marker);
        Self { framing, sender, scrambler: Scrambler::default(), line: Vec::new() }
    }

    /// The next codeword with so many wrong symbols, and its blocks.
    pub fn codeword(&mut self, errors: usize, rng: &mut impl Rng) -> (Vec<bool>, Vec<Block>) {
        let mut blocks = Vec::new();
        while self.line.len() < FRAME_BITS {
            for sound in traffic::sound_blocks(GROUP_BLOCKS, rng) {
                let block = Block { payload: self.scrambler.scramble_word(sound.payload), ..sound };
                self.line.extend(self.sender.send(block));
                blocks.push(block);
            }
        }
        let mut bits = Vec::from_iter(self.line.drain(..FRAME_BITS));
        for symbol in sample(rng, FRAME_BITS / SYMBOL_BITS, errors) {
            let error: u16 = rng.random_range(1..1 << SYMBOL_BITS);
            (0..SYMBOL_BITS)
                .for_each(|bit| bits[symbol * SYMBOL_BITS + bit] ^= error >> bit & 1 == 1);
        }
        (bits, blocks)
    }
}

#[derive(Clone, Copy)]
enum Stretch {
    Noise(usize),
    /// The far end starts afresh, with its first marker after so many codewords.
    Restart(usize),
    /// A codeword with this many wrong symbols.
    Codeword(usize),
    /// A codeword without its first bit.
    Slip,
    Dead,
}

impl Stretch {
    fn bits(self, far_end: &mut FarEnd, rng: &mut impl Rng) -> Vec<bool> {
        match self {
            Self::Noise(bits) => (0..bits).map(|_| rng.random()).collect(),
            Self::Restart(codewords) => {
                *far_end = FarEnd::new(far_end.framing, codewords);
                Vec::new()
            }
            Self::Codeword(errors) => far_end.codeword(errors, rng).0,
            Self::Slip => far_end.codeword(0, rng).0.split_off(1),
            Self::Dead => vec![false; FRAME_BITS],
        }
    }
}

impl ReceiverCore {
    /// Lock from an offset, errors, and the loss of lock. In full also `hi_ser`, markers that move,
    /// and a slip.
    fn story(&self, length: Length, rng: &mut impl Rng) -> Vec<(Stretch, usize)> {
        use Stretch::{Codeword, Dead, Noise, Restart, Slip};
        let (plan, period) =
            (&self.search.search.plan, self.fec.framing.marker_period.unwrap_or(0));
        let to_lock = |to_find: usize| [(Restart(to_find), 1), (Codeword(0), to_find + period + 2)];
        let lag = rng.random_range(0..length.pick(1, plan.word_bits.min(4 * plan.phases)));
        let mut story =
            vec![(Noise(rng.random_range(1..=plan.frame_words()) * plan.word_bits - lag), 1)];
        story.extend(to_lock(2 * (lag / plan.phases) + CODEWORDS_IN_FLIGHT));
        story.extend([CORRECTABLE, 0, CORRECTABLE + 1, 0].map(|errors| (Codeword(errors), 1)));
        if length == Length::Full {
            for _ in 0..12 {
                story.extend([
                    (Codeword(rng.random_range(0..=CORRECTABLE + 3)), 2),
                    (Codeword(0), 1),
                ]);
            }
            if self.fec.has_hi_ser() {
                story.push((Codeword(CORRECTABLE), MOST_SYMBOL_ERRORS.div_ceil(CORRECTABLE)));
            }
            if (2..=SHORT_PERIOD).contains(&period) {
                let to_follow = 4 * period;
                story.extend([
                    (Restart(0), 1),
                    (Codeword(0), period + 1),
                    (Restart(0), 1),
                    (Codeword(0), to_follow),
                ]);
            }
            story.push((Slip, 1));
            story.extend(to_lock(plan.unlock + 2 * CODEWORDS_IN_FLIGHT + 2));
        }
        story.push((Dead, plan.unlock + 1));
        story
    }
}

impl Core for ReceiverCore {
    fn flow(&self) -> Flow {
        Flow { free_running: &["clear_counts"], ..Flow::default() }
    }

    fn reference(&self, _: usize) -> Box<dyn Reference> {
        Box::new(SublayerModel {
            fec: self.fec.clone(),
            timing: self.timing().clone(),
            gearbox: Gearbox::new(self.fec.codec.word_bits()),
            codewords: ReceiverModel::new(&self.search, self.timing().fec),
            receiver: Receiver::new(self.fec.framing),
            error_rate: SymbolErrorRate::default(),
            gains: VecDeque::new(),
            counts: EventCounts::new([
                "count_corrected",
                "count_corrected_symbols",
                "count_uncorrectable",
            ]),
        })
    }

    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let story = self.story(length, &mut rng).into_iter();
        let (mut far_end, mut line) = (FarEnd::new(self.fec.framing, 0), Vec::new());
        let (width, chance_to_clear) = (self.fec.line_width, 0.1 / self.fec.frame_clocks() as f64);
        Box::new(story.flat_map(|(stretch, count)| std::iter::repeat_n(stretch, count)).flat_map(
            move |stretch| {
                line.extend(stretch.bits(&mut far_end, &mut rng));
                let rest = line.split_off(line.len() - line.len() % width);
                let words = traffic::line_words(std::mem::replace(&mut line, rest), width);
                Vec::from_iter(
                    words.map(|beat| beat.with("clear_counts", rng.random_bool(chance_to_clear))),
                )
            },
        ))
    }
}

struct SublayerModel {
    fec: RsFec,
    timing: Timing,
    gearbox: Gearbox,
    codewords: ReceiverModel,
    receiver: Receiver,
    error_rate: SymbolErrorRate,
    /// What the counters gain in this clock and the coming ones.
    gains: VecDeque<[u32; 3]>,
    counts: EventCounts<3>,
}

impl Reference for SublayerModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let word = input.filter(|beat| beat.find("in_valid").is_none_or(Word::any));
        let word = self.gearbox.clock(word.map(|beat| beat.data().bits()), false);
        let Events { frame, lock } = self.codewords.clock(word.as_deref());
        if let Some(codeword) = frame {
            self.send_blocks(&codeword, schedule);
        }
        if let Some(change) = lock {
            self.follow_boundary(change, schedule);
        }
        self.counts.clock(input, self.gains.pop_front().unwrap_or_default(), schedule);
    }
}

impl SublayerModel {
    fn send_blocks(&mut self, codeword: &Decoded, schedule: &mut Schedule) {
        let (timing, options) = (&self.timing, self.fec.options);
        let last_word = timing.gearbox + timing.fec.whole;
        let first_word = last_word + 1 - self.fec.codec.frame_words();
        self.gains.resize(last_word, [0; 3]);
        self.gains.push_back([
            (codeword.symbols > 0).into(),
            codeword.symbols as u32,
            codeword.failed.into(),
        ]);

        let errors = if codeword.failed { SYMBOLS_OF_A_FAILURE } else { codeword.symbols };
        let has_high_ser = self.fec.has_hi_ser() && self.error_rate.is_high_after(errors);
        schedule.level(first_word + timing.to_groups[0] - 1, "hi_ser", has_high_ser);
        let blocks = self.receiver.receive(&codeword.bits, codeword.failed, options.marks);
        if self.fec.has_markers() {
            schedule.level(
                first_word + timing.to_marker_lock,
                "locked",
                self.receiver.has_marker_lock(),
            );
        }
        let on_port = |&(_, block): &(usize, Block)| {
            Word::from(if has_high_ser { Block { sync: BAD_HEADER, ..block } } else { block })
        };
        for beat in blocks.chunks(options.lanes) {
            let (group, in_group) = (beat[0].0 / GROUP_BLOCKS, beat[0].0 % GROUP_BLOCKS);
            let data = Word::concat(&Vec::from_iter(beat.iter().map(on_port)));
            let due = first_word + timing.to_groups[group] + in_group / options.lanes;
            schedule.word(due, Beat::output(data).with("out_error", codeword.failed));
        }
    }

    fn follow_boundary(&mut self, change: LockChange, schedule: &mut Schedule) {
        let due = self.timing.gearbox + change.after_clocks + self.timing.tail;
        if !self.fec.has_markers() {
            schedule.level(due, "locked", change.is_locked);
        } else if !change.is_locked {
            self.receiver.lose_boundary();
            self.error_rate = SymbolErrorRate::default();
            schedule.level(due + 1, "locked", false);
            schedule.level(due + 1 + self.timing.to_hi_ser, "hi_ser", false);
        }
    }
}
