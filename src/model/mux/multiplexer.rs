//! The sending side, a bit at a time.

use std::collections::VecDeque;

use super::{D, F1, F2, FRAME_BITS, Format, STUFFING, Scrambler, Slots, X};

/// An alarm ends this many frames after its last cause.
pub const ALARM_FRAMES: usize = 64;

/// An elastic store holds one bit fewer than this, and is kept half full. A turn takes its bits in
/// a burst, anywhere in which the stuffing may be decided.
pub fn store_depth(slots: &Slots, format: Format, tributary: usize) -> usize {
    let turn = if format.is_stuffed { slots.turns()[tributary] } else { 1 };
    (2 * (turn + 6)).next_power_of_two()
}

#[derive(Clone, Default)]
pub struct Tributary {
    is_stuffed: bool,
    depth: usize,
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
            bits if bits == self.depth => self.slip(),
            bits => self.is_running |= bits >= self.depth / 2,
        }
    }

    fn slip(&mut self) {
        self.store.clear();
        (self.is_running, self.alarm_frames) = (false, ALARM_FRAMES);
    }

    fn read(&mut self) -> bool {
        !self.is_running
            || self.store.pop_front().unwrap_or_else(|| {
                self.slip();
                true
            })
    }

    fn next_bit(&mut self, signal: bool) -> bool {
        let place = self.place;
        self.place = (place + 1) % FRAME_BITS;
        if place == F1 {
            self.stuffs = self.is_stuffed && self.store.len() < self.depth / 2;
        } else if place == if self.is_stuffed { F2 } else { FRAME_BITS - 1 } {
            self.frames += 1;
            self.stuffed_frames += u64::from(self.stuffs);
            self.alarm_frames =
                if self.is_running { self.alarm_frames.saturating_sub(1) } else { ALARM_FRAMES };
        }
        let bit = match place {
            _ if !self.is_stuffed => self.read(),
            F1 => true,
            F2 => false,
            X => signal,
            _ if D.contains(&place) => self.stuffs,
            STUFFING if self.stuffs => true,
            _ => self.read(),
        };
        self.scrambler.scramble(bit)
    }
}

pub struct Multiplexer {
    pub tributaries: Vec<Tributary>,
    turns: std::iter::Cycle<std::vec::IntoIter<usize>>,
}

impl Multiplexer {
    pub fn new(slots: &Slots, format: Format) -> Self {
        let tributary = |index: usize| Tributary {
            is_stuffed: format.is_stuffed,
            depth: store_depth(slots, format, index),
            scrambler: Scrambler { line: format.scrambler_start(index), ..Scrambler::new(format) },
            ..Tributary::default()
        };
        Self {
            tributaries: (0..slots.tributaries()).map(tributary).collect(),
            turns: slots.owners().into_iter().cycle(),
        }
    }

    /// Bit k of `signals` is what tributary k's X channel is to say.
    pub fn next_bit(&mut self, signals: u64) -> bool {
        let owner = self.turns.next().unwrap_or(0);
        self.tributaries[owner].next_bit(signals >> owner & 1 == 1)
    }
}
