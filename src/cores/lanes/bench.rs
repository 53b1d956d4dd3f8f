//! The models and stimuli of the Clause 82 cores.

use std::array::from_fn;
use std::collections::VecDeque;

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::designs::{ReceiverCore, TransmitterCore};
use super::marker_lock::LANE_BITS;
use super::ports::{ROW, row_of, row_word};
use super::receiver::{COUNT_BITS, LanesReceiver, StatusLatencies};
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::hdl::Word;
use crate::model::lanes::{
    GOOD_HEADERS_TO_LOCK, Input, LANES, Receiver, Row, SKEW_WORDS, SLIP_WAIT, Sender, Wires,
    bits_of, block_in,
};
use crate::model::pcs::Block;

impl Core for TransmitterCore {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(TransmitterModel { latency, sender: Sender::new(self.0.marker_period) })
    }

    /// Bad headers too, which count in the parity.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let period = self.0.marker_period;
        let words = length.pick(150, 2 * period + 500);
        Box::new((0..words).map(move |_| Beat::input(Word::random(ROW.width(), &mut rng))))
    }
}

struct TransmitterModel {
    latency: usize,
    sender: Sender,
}

impl Reference for TransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let blocks = input.map(|beat| row_of(beat.data()));
        if blocks.is_some() || self.sender.owes_markers() {
            let row = self.sender.send(|| blocks.expect("it asks only if no marker is owed"));
            schedule.word(self.latency, Beat::output(row_word(row)));
        }
    }

    fn is_ready(&self) -> bool {
        !self.sender.owes_markers()
    }
}

/// As a scrambler would give them.
pub(super) fn random_row(rng: &mut impl Rng) -> Row {
    from_fn(|_| Block { sync: rng.random_range(1..=2), payload: rng.random() })
}

/// What happens to the wires at the start of a stretch of line, or all through it.
#[derive(Clone, Copy)]
enum Stretch {
    Clean,
    /// About two wrong bits in each period.
    Errors,
    /// So many bad headers that the rate is high, but too few to end block lock.
    BadHeaders,
    Slip,
    /// The longest wire gets shorter by a whole block.
    NewSkew,
    Swap,
    Dead,
}

/// A sender of random blocks, and its wires.
struct Line {
    period: usize,
    sender: Sender,
    wires: Wires,
    rng: ChaCha8Rng,
}

impl Line {
    fn beat(&mut self, stretch: Stretch, is_first: bool) -> Beat {
        let Self { period, sender, wires, rng } = self;
        let wire = rng.random_range(0..LANES);
        match stretch {
            Stretch::Slip if is_first => {
                // By one bit, and so that its blocks still end in the same words.
                wires.delays[wire] = ((wires.delays[wire] - 1) ^ 1) + 1;
            }
            Stretch::NewSkew if is_first => {
                wires.delays.iter_mut().max().into_iter().for_each(|bits| *bits -= ROW.lane_width);
            }
            Stretch::Swap if is_first => wires.order.swap(wire, (wire + 1) % LANES),
            _ => {}
        }
        let mut words = wires.carry(sender.send(|| random_row(rng)));
        match stretch {
            Stretch::Errors if rng.random_bool(2.0 / *period as f64) => {
                words[wire] ^= 1 << rng.random_range(0..ROW.lane_width);
            }
            Stretch::BadHeaders => words[wire] ^= 1 << (wires.delays[wire] % ROW.lane_width),
            Stretch::Dead => words[wires.order[0]] = 0,
            _ => {}
        }
        let clears = rng.random_bool(0.2 / *period as f64);
        Beat::input(row_word(words.map(block_in))).with("clear_counts", clears)
    }
}

impl Core for ReceiverCore {
    fn flow(&self) -> Flow {
        Flow { free_running: &["clear_counts"], ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        Box::new(ReceiverModel {
            latency,
            status: LanesReceiver::new(self.0.marker_period).status_latencies(),
            receiver: Receiver::new(self.0.marker_period),
            bip_errors: vec![[false; LANES]; latency].into(),
            counts: [0; LANES],
            is_clearing: false,
        })
    }

    /// Lock with the most skew, errors, and a dead lane; in full, every other way to lose lock too.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        use Stretch::{BadHeaders, Clean, Dead, Errors, NewSkew, Slip, Swap};
        let (period, word_bits) = (self.0.marker_period, ROW.lane_width);
        // The search tries one offset after another, so a brief bench has none that is found late.
        let offsets = length.pick(8, word_bits);
        let to_block_lock = offsets * (SLIP_WAIT + 4) + GOOD_HEADERS_TO_LOCK + SKEW_WORDS;
        let late_words = [0, SKEW_WORDS, rng.random_range(0..9), rng.random_range(9..SKEW_WORDS)];
        let mut delays =
            late_words.map(|words| word_bits * (words + 1) - rng.random_range(0..offsets));
        let mut order = from_fn(|lane| lane);
        delays.shuffle(&mut rng);
        order.shuffle(&mut rng);

        // The wires start full, and the first markers come as soon as they can be seen.
        let (mut sender, mut wires) = (Sender::new(period), Wires::new(order, delays));
        for _ in to_block_lock..(to_block_lock + 2 * SKEW_WORDS).next_multiple_of(period) {
            wires.carry(sender.send(|| random_row(&mut rng)));
        }
        let mut story = vec![(Clean, to_block_lock + period + 2 * SKEW_WORDS)];
        if length == Length::Full {
            let to_recover = 2 * to_block_lock + 2 * period;
            story.extend([(Errors, 3 * period), (Slip, to_recover), (NewSkew, 6 * period + 99)]);
            story.push((Swap, 6 * period + 99));
        }
        story.extend([(Errors, 100), (BadHeaders, 110), (Dead, 100)]);
        let mut line = Line { period, sender, wires, rng };
        let steps =
            story.into_iter().flat_map(|(it, words)| (0..words).map(move |word| (it, word)));
        Box::new(steps.map(move |(stretch, word)| line.beat(stretch, word == 0)))
    }
}

struct ReceiverModel {
    latency: usize,
    status: StatusLatencies,
    receiver: Receiver,
    /// Those that reach the counters in this clock and the coming ones.
    bip_errors: VecDeque<[bool; LANES]>,
    counts: [u16; LANES],
    is_clearing: bool,
}

impl Reference for ReceiverModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        let word = input.filter(|beat| beat.find("in_valid").is_none_or(Word::any));
        if let Some(beat) = word {
            self.receive(row_of(beat.data()), schedule);
        }
        self.bip_errors.push_back(self.receiver.bip_errors.map(|it| it && word.is_some()));
        self.is_clearing = input.map_or(self.is_clearing, |beat| beat.flag("clear_counts"));
        let (errors, before) = (self.bip_errors.pop_front().unwrap_or_default(), self.counts);
        for (count, is_wrong) in self.counts.iter_mut().zip(errors) {
            *count = if self.is_clearing { 0 } else { *count }.saturating_add(is_wrong.into());
        }
        if self.counts != before {
            let counts = Word::from_lanes(COUNT_BITS, self.counts.map(u64::from));
            schedule.level(1, "count_bip_errors", counts);
        }
    }
}

impl ReceiverModel {
    fn receive(&mut self, words: Row, schedule: &mut Schedule) {
        let before = self.levels();
        if let Some(row) = self.receiver.receive(words.map(bits_of)) {
            schedule.word(self.latency, Beat::output(row_word(row)));
        }
        for ((clocks, port, value), _) in
            self.levels().into_iter().zip(before).filter(|(a, b)| a != b)
        {
            schedule.level(clocks, port, value);
        }
    }

    /// Each with its latency and its port.
    fn levels(&self) -> [(usize, &'static str, usize); 5] {
        let Receiver { inputs, is_aligned, high_ber, .. } = &self.receiver;
        let packed = |bits: usize, field: fn(&Input) -> usize| {
            inputs.iter().rev().fold(0, |word, input| word << bits | field(input))
        };
        let StatusLatencies { block_lock, marker_lock, .. } = self.status;
        [
            (block_lock, "block_lock", packed(1, |input| input.blocks.is_locked.into())),
            (marker_lock, "marker_lock", packed(1, |input| input.markers.is_locked.into())),
            (marker_lock, "lane_map", packed(LANE_BITS, |input| input.markers.lane)),
            (self.latency, "locked", (*is_aligned).into()),
            (self.status.high_ber, "high_ber", (*high_ber).into()),
        ]
    }
}
