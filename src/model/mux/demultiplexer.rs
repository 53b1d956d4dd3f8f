//! The receiving side, a bit at a time.

use std::collections::VecDeque;

use super::{D, F1, F2, FRAME_BITS, Format, ROW_BITS, STUFFING, Scrambler, Slots, X};

pub const MISSES_TO_UNLOCK: usize = 4;
/// With uneven turns, a tributary's bad frames count until it has so many good ones in a row.
pub const FRAMES_TO_FORGIVE: usize = 3;
/// Without a frame, the words that pass before the lock. They fill the descramblers, and a false
/// word boundary seldom lasts so long.
pub const SETTLING_WORDS: usize = 64;

#[derive(Clone, Copy)]
enum Lock {
    Hunting,
    Confirming { frames: usize },
    Locked { misses: usize },
}

pub struct Demultiplexer {
    slots: Slots,
    format: Format,
    owners: Vec<usize>,
    /// Since the word boundary was found.
    bits_seen: usize,
    descramblers: Vec<Scrambler>,
    /// As much of the line as the search looks at.
    line: VecDeque<bool>,
    lock: Lock,
    /// Of the next bit, in the frame of the line.
    place: usize,
    /// Each tributary's frame so far.
    frames: Vec<Vec<bool>>,
    /// A tributary had a wrong F bit in this frame of the line, and in the one before.
    is_misframed: bool,
    was_misframed: bool,
    /// For each tributary, whether its frames in lock were good, since the last forgiving run.
    verdicts: Vec<Vec<bool>>,
    /// One has had too many bad ones: by now, and by the start of this frame of the line.
    is_lost: bool,
    was_lost: bool,
    /// Bit k is what tributary k's X channel last said.
    pub signals: usize,
}

impl Demultiplexer {
    pub fn new(slots: &Slots, format: Format) -> Self {
        Self {
            format,
            owners: slots.owners(),
            bits_seen: 0,
            descramblers: vec![Scrambler::new(format); slots.tributaries()],
            line: vec![false; (slots.sieved_frames() + 1) * slots.frame_bits()].into(),
            lock: Lock::Hunting,
            place: 0,
            frames: vec![Vec::new(); slots.tributaries()],
            is_misframed: false,
            was_misframed: false,
            verdicts: vec![Vec::new(); slots.tributaries()],
            is_lost: false,
            was_lost: false,
            signals: 0,
            slots: slots.clone(),
        }
    }

    pub fn is_locked(&self) -> bool {
        if self.format.is_stuffed {
            matches!(self.lock, Lock::Locked { .. }) && !self.is_lost
        } else {
            self.bits_seen > 4 * SETTLING_WORDS
        }
    }

    pub fn lose_lock(&mut self) {
        (self.lock, self.bits_seen) = (Lock::Hunting, 0);
    }

    /// Gives the tributary and its bit, if this is one of information.
    pub fn receive(&mut self, line_bit: bool) -> Option<(usize, bool)> {
        let owner = self.owners[self.place % self.owners.len()];
        let bit = self.descramblers[owner].descramble(line_bit);
        if self.place == 0 {
            self.frames.iter_mut().for_each(Vec::clear);
            self.was_misframed = std::mem::take(&mut self.is_misframed);
            self.was_lost = self.is_lost;
        }
        self.bits_seen += 1;
        self.place = (self.place + 1) % self.slots.frame_bits();
        if !self.format.is_stuffed {
            return self.is_locked().then_some((owner, bit));
        }
        self.line.pop_front();
        self.line.push_back(line_bit);
        self.align();
        if !matches!(self.lock, Lock::Locked { .. }) {
            self.verdicts.iter_mut().for_each(Vec::clear);
            (self.is_lost, self.was_lost) = (false, false);
        }

        let is_locked = self.is_locked();
        let frame = &mut self.frames[owner];
        let place = frame.len() % FRAME_BITS;
        frame.truncate(place);
        frame.push(bit);
        self.is_misframed |= place == if bit { F2 } else { F1 };
        if is_locked && place == F2 && self.slots.is_uneven() {
            let verdicts = &mut self.verdicts[owner];
            verdicts.push(frame[F1] && !bit);
            if verdicts.ends_with(&[true; FRAMES_TO_FORGIVE]) {
                verdicts.clear();
            }
            self.is_lost = verdicts.iter().filter(|&&is_good| !is_good).count() == MISSES_TO_UNLOCK;
        }
        if is_locked && place == X {
            self.signals = self.signals & !(1 << owner) | usize::from(bit) << owner;
        }
        let is_stuffing =
            place == STUFFING && D.iter().filter(|&&control| frame[control]).count() >= 2;
        (is_locked && !place.is_multiple_of(ROW_BITS) && !is_stuffing).then_some((owner, bit))
    }

    /// The bits of a frame of the line up to the end of the round with F2.
    fn framing_bits(&self) -> usize {
        self.slots.framing_distance() + self.slots.round_bits()
    }

    /// Whether that round may have ended just now, or so many whole frames ago.
    fn has_framing(&self, frames_ago: usize) -> bool {
        let start = self.line.len() - frames_ago * self.slots.frame_bits() - self.framing_bits();
        let plain = |tributary: usize, bit: usize| {
            let line_bit = |tap: usize| {
                let place = self.slots.line_place(tributary, bit as isize - tap as isize);
                self.line[start.saturating_add_signed(place)]
            };
            self.format.taps().iter().fold(line_bit(0), |sum, &tap| sum != line_bit(tap))
        };
        self.slots.with_f1().into_iter().all(|tributary| plain(tributary, F1))
            && self.slots.with_f2().into_iter().all(|tributary| !plain(tributary, F2))
    }

    fn align(&mut self) {
        let is_good = || {
            let has_had_whole_frame = !matches!(self.lock, Lock::Confirming { frames: 1 });
            self.has_framing(0)
                && !(self.slots.is_uneven() && has_had_whole_frame && self.was_misframed)
        };
        self.lock = match self.lock {
            Lock::Hunting
                if self.bits_seen.is_multiple_of(self.slots.stride())
                    && (0..=self.slots.sieved_frames()).all(|ago| self.has_framing(ago)) =>
            {
                self.place = self.framing_bits();
                Lock::Confirming { frames: 1 }
            }
            Lock::Hunting => Lock::Hunting,
            lock if self.place != self.framing_bits() => lock,
            Lock::Confirming { .. } if !is_good() => Lock::Hunting,
            Lock::Confirming { frames } if frames + 1 < self.slots.frames_to_lock() => {
                Lock::Confirming { frames: frames + 1 }
            }
            Lock::Locked { .. } if self.was_lost => Lock::Hunting,
            Lock::Locked { misses } if !is_good() => match misses + 1 {
                MISSES_TO_UNLOCK => Lock::Hunting,
                misses => Lock::Locked { misses },
            },
            _ => Lock::Locked { misses: 0 },
        };
    }
}
