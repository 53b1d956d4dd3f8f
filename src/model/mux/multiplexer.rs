//! The sending side, a bit at a time.

use std::collections::VecDeque;

use super::{D, F1, F2, FRAME_BITS, STUFFING, Scrambler, Slots, X};

/// An elastic store holds one bit fewer than this, and is kept half full.
pub const STORE_DEPTH: usize = 16;
/// An alarm ends this many frames after its last cause.
pub const ALARM_FRAMES: usize = 64;

#[derive(Clone, Default)]
pub struct Tributary {
    store: VecDeque<bool>,
    /// Until the store is half full, at the start and after a slip, ones are sent.
    is_running: bool,
    place: usize,
    stuffs: bool,
    alarm_frames: usize,
    scrambler: Scrambler,
    pub frames: u64,
    pub stuffed_frames: u64,
}

impl Tributary {
    pub fn has_alarm(&self) -> bool {
        self.alarm_frames > 0
    }

    pub fn write(&mut self, bit: bool) {
        self.store.push_back(bit);
        match self.store.len() {
            STORE_DEPTH => self.slip(),
            bits => self.is_running |= bits >= STORE_DEPTH / 2,
        }
    }

    fn slip(&mut self) {
        self.store.clear();
        (self.is_running, self.alarm_frames) = (false, ALARM_FRAMES);
    }

    fn next_bit(&mut self, signal: bool) -> bool {
        let place = self.place;
        self.place = (place + 1) % FRAME_BITS;
        if place == F1 {
            self.stuffs = self.store.len() < STORE_DEPTH / 2;
        } else if place == F2 {
            self.frames += 1;
            self.stuffed_frames += u64::from(self.stuffs);
            self.alarm_frames =
                if self.is_running { self.alarm_frames.saturating_sub(1) } else { ALARM_FRAMES };
        }
        let bit = match place {
            F1 => true,
            F2 => false,
            X => signal,
            _ if D.contains(&place) => self.stuffs,
            _ if !self.is_running || (place == STUFFING && self.stuffs) => true,
            _ => self.store.pop_front().unwrap_or_else(|| {
                self.slip();
                true
            }),
        };
        self.scrambler.scramble(bit)
    }
}

pub struct Multiplexer {
    pub tributaries: Vec<Tributary>,
    turns: std::iter::Cycle<std::vec::IntoIter<usize>>,
}

impl Multiplexer {
    pub fn new(slots: &Slots) -> Self {
        Self {
            tributaries: vec![Tributary::default(); slots.tributaries()],
            turns: slots.owners().into_iter().cycle(),
        }
    }

    /// Bit k of `signals` is what tributary k's X channel is to say.
    pub fn next_bit(&mut self, signals: u64) -> bool {
        let owner = self.turns.next().unwrap_or(0);
        self.tributaries[owner].next_bit(signals >> owner & 1 == 1)
    }
}
