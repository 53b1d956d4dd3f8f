//! The receiving side, a bit at a time.

use std::collections::VecDeque;

use super::{D, FRAME_BITS, ROW_BITS, STUFFING, Scrambler, Slots, X};

pub const MISSES_TO_UNLOCK: usize = 4;

#[derive(Clone, Copy)]
enum Lock {
    Hunting,
    Confirming { frames: usize },
    Locked { misses: usize },
}

pub struct Demultiplexer {
    slots: Slots,
    owners: Vec<usize>,
    bits_seen: usize,
    /// Where turns do not fit a word, a descrambler does not know whose it is, and need not.
    descramblers: Vec<Scrambler>,
    /// From the round that may hold F1 to the latest bit.
    recent: VecDeque<bool>,
    lock: Lock,
    /// Of the next bit, in the frame of the line.
    place: usize,
    /// Each tributary's frame so far.
    frames: Vec<Vec<bool>>,
    /// Bit k is what tributary k's X channel last said.
    pub signals: usize,
}

impl Demultiplexer {
    pub fn new(slots: &Slots) -> Self {
        Self {
            owners: slots.owners(),
            bits_seen: 0,
            descramblers: vec![Scrambler::default(); slots.tributaries()],
            recent: vec![false; slots.framing_distance() + slots.round_bits()].into(),
            lock: Lock::Hunting,
            place: 0,
            frames: vec![Vec::new(); slots.tributaries()],
            signals: 0,
            slots: slots.clone(),
        }
    }

    pub fn is_locked(&self) -> bool {
        matches!(self.lock, Lock::Locked { .. })
    }

    pub fn lose_lock(&mut self) {
        self.lock = Lock::Hunting;
    }

    /// Gives the tributary and its bit, if this is one of information.
    pub fn receive(&mut self, line_bit: bool) -> Option<(usize, bool)> {
        let round = self.owners.len();
        let bit = self.descramblers[self.owners[self.bits_seen % round]].descramble(line_bit);
        self.bits_seen += 1;
        self.recent.pop_front();
        self.recent.push_back(bit);
        let owner = self.owners[self.place % round];
        if self.place == 0 {
            self.frames.iter_mut().for_each(Vec::clear);
        }
        self.place = (self.place + 1) % self.slots.frame_bits();
        self.align();

        let is_locked = self.is_locked();
        let frame = &mut self.frames[owner];
        let place = frame.len() % FRAME_BITS;
        frame.truncate(place);
        frame.push(bit);
        if is_locked && place == X {
            self.signals = self.signals & !(1 << owner) | usize::from(bit) << owner;
        }
        let is_stuffing =
            place == STUFFING && D.iter().filter(|&&control| frame[control]).count() >= 2;
        (is_locked && !place.is_multiple_of(ROW_BITS) && !is_stuffing).then_some((owner, bit))
    }

    fn align(&mut self) {
        let has_framing = || {
            let distance = self.slots.framing_distance();
            self.slots
                .framing_places()
                .iter()
                .all(|&place| self.recent[place] && !self.recent[place + distance])
        };
        self.lock = match self.lock {
            Lock::Hunting
                if self.bits_seen.is_multiple_of(self.slots.stride()) && has_framing() =>
            {
                self.place = self.recent.len();
                Lock::Confirming { frames: 1 }
            }
            Lock::Hunting => Lock::Hunting,
            lock if self.place != self.recent.len() => lock,
            Lock::Confirming { .. } if !has_framing() => Lock::Hunting,
            Lock::Confirming { frames } if frames + 1 < self.slots.frames_to_lock() => {
                Lock::Confirming { frames: frames + 1 }
            }
            Lock::Locked { misses } if !has_framing() => match misses + 1 {
                MISSES_TO_UNLOCK => Lock::Hunting,
                misses => Lock::Locked { misses },
            },
            _ => Lock::Locked { misses: 0 },
        };
    }
}
