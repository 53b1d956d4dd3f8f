//! The model and stimulus of `rsfec-tx`.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::designs::TransmitterCore;
use super::options::RsFec;
use super::pace::Pace;
use crate::cores::common::traffic;
use crate::cores::contract::{Beat, Core, Flow, Length, Reference, Schedule, Stimulus};
use crate::cores::pcs::options::BLOCK_BITS;
use crate::cores::pcs::ports::block_of;
use crate::hdl::Word;
use crate::model::gearbox::Gearbox;
use crate::model::rsfec::{BLOCKS, FRAME_BITS, GROUP_BITS, GROUPS, MESSAGE_BITS, Sender};

impl Core for TransmitterCore {
    fn flow(&self) -> Flow {
        let pace = self.pace();
        // What is in flight, a marker that follows it by itself, and what they let out.
        let bits = (pace.credit() + 1) * BLOCK_BITS * self.fec.options.lanes
            + GROUP_BITS
            + (FRAME_BITS - MESSAGE_BITS)
            + 2 * self.fec.codec.word_bits();
        Flow { burst: Some(bits.div_ceil(self.fec.line_width)), ..Flow::default() }
    }

    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        let pace = self.pace();
        Box::new(TransmitterModel {
            fec: self.fec.clone(),
            pace,
            credit: if self.fec.is_narrow() { pace.credit() } else { usize::MAX },
            after_word: latency - pace.head_start(),
            sender: Sender::new(self.fec.framing),
            bits: VecDeque::new(),
            gearbox: Gearbox::new(self.fec.line_width),
            now: 0,
            beats: 0,
            freed_beats: 0,
            has_credit: true,
            entries: VecDeque::new(),
            start: None,
            word: 0,
        })
    }

    /// Blocks of every kind, and bad ones too.
    fn stimulus(&self, length: Length, mut rng: ChaCha8Rng) -> Stimulus {
        let lanes = self.fec.options.lanes;
        let beats = BLOCKS / lanes * length.pick(3, 20) + rng.random_range(0..2) * 5;
        Box::new((0..beats).map(move |_| {
            let sound = traffic::sound_blocks(lanes, &mut rng);
            let block = |sound| {
                Word::from(if rng.random_bool(0.02) {
                    traffic::damaged(sound, &mut rng)
                } else {
                    sound
                })
            };
            Beat::input(Word::concat(&Vec::from_iter(sound.into_iter().map(block))))
        }))
    }
}

/// Its bits are the sender's. The rest keeps the time, in which the line takes each word of the
/// codec as soon as it has room for it and the word's groups have come.
struct TransmitterModel {
    fec: RsFec,
    pace: Pace,
    credit: usize,
    after_word: usize,
    sender: Sender,
    bits: VecDeque<bool>,
    gearbox: Gearbox,
    now: usize,
    /// Those of markers too.
    beats: usize,
    freed_beats: usize,
    has_credit: bool,
    /// When each entry of the queue can be taken.
    entries: VecDeque<usize>,
    start: Option<usize>,
    /// The next of its codeword.
    word: usize,
}

impl TransmitterModel {
    fn is_in_marker(&self) -> bool {
        let group = self.beats / self.fec.group_beats();
        self.fec.framing.marker_period.is_some_and(|period| group.is_multiple_of(GROUPS * period))
    }

    fn take(&mut self, input: Option<&Beat>) {
        if let Some(beat) = input {
            self.start.get_or_insert(self.now + self.pace.head_start());
            for low in (0..self.fec.options.lanes).map(|lane| lane * BLOCK_BITS) {
                self.bits
                    .extend(self.sender.send(block_of(&beat.data().slice(low..low + BLOCK_BITS))));
            }
        }
        let advances = input.is_some() || (self.has_credit && self.is_in_marker());
        self.has_credit = self.beats - self.freed_beats < self.credit;
        self.beats += usize::from(advances);
        if advances && self.beats.is_multiple_of(self.pace.entry_beats) {
            self.entries.push_back(self.now + self.pace.to_queue);
        }
    }

    fn sends_word(&mut self) -> bool {
        if self.start.is_none_or(|start| start > self.now) || !self.gearbox.is_ready() {
            return false;
        }
        if self.pace.takes_entry(self.word) {
            if self.entries.front().is_none_or(|&due| due > self.now) {
                return false;
            }
            self.entries.pop_front();
            self.freed_beats += self.pace.entry_beats;
        }
        self.word = (self.word + 1) % self.fec.codec.frame_words();
        true
    }
}

impl Reference for TransmitterModel {
    fn clock(&mut self, input: Option<&Beat>, schedule: &mut Schedule) {
        self.take(input);
        let word = self.sends_word().then(|| self.bits.drain(..self.fec.codec.word_bits()));
        if let Some(bits) = self.gearbox.clock(word, false) {
            schedule.word(self.after_word, Beat::output(Word::from_bits(bits)));
        }
        self.now += 1;
    }

    fn is_ready(&self) -> bool {
        self.has_credit && !self.is_in_marker()
    }
}
