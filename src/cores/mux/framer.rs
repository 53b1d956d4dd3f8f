//! Finding the stuffing frame.
//!
//! Whether each round could be F1 is kept until its F2 is due. So the search tries every place
//! in turn at full speed, and stops only at one that has both.

use crate::cores::common::{FrameBuffer, FrameCounter};
use crate::hdl::prelude::*;
use crate::model::mux::Slots;
use crate::model::mux::demultiplexer::MISSES_TO_UNLOCK;

block! {
    /// Finds the frame from the F bits of the slowest tributaries.
    pub struct Framer(slots: &Slots) {
        pub valid: Wire<In>,
        pub descrambled: Wire<In>,
        /// With `valid`: a round may end with this bit.
        pub may_end_round: Wire<In>,
        pub has_words: Wire<In>,
        pub source: Stream<Out> = Layout::marks().registered(),
        pub framed: Wire<Out>,
        pub ends_frame: Flag<Out>,
        pub locked: Flag<Out>,
        let (round_bits, distance) = (slots.round_bits(), slots.framing_distance());
        let watched = (0..round_bits).map(|place| slots.framing_places().contains(&place));
        /// The latest round, its first bit lowest.
        round: Reg = round_bits,
        is_tried: Flag,
        past_f1: FrameBuffer = FrameBuffer::new(distance / slots.stride(), 1),
        f2: BitDelay = Clocks(FrameBuffer::LATENCY),
        late_valid: FlagDelay = Clocks(Self::LATENCY - 1),
        late_tried: FlagDelay = Clocks(FrameBuffer::LATENCY),
        late_has_words: FlagDelay = Clocks(Self::LATENCY - 1),
        late_bit: BitDelay = Clocks(Self::LATENCY - 1),
        has_framing: Wire,
        is_following: Flag,
        /// Counts the bits after the round of F2.
        counter: FrameCounter = FrameCounter::new(slots.frame_bits()),
        /// Good frames until the lock, bad ones after it.
        in_a_row: Reg = index_bits(slots.frames_to_lock().max(MISSES_TO_UNLOCK)),
        watched: Const = Word::from_bits(watched),
        newest: usize = round_bits - 1,
        last_of_frame: usize = slots.frame_bits() - distance - round_bits - 1,
        frames_to_lock: usize = slots.frames_to_lock(),
        misses_to_unlock: usize = MISSES_TO_UNLOCK,
    }
}

impl Framer {
    pub const LATENCY: usize = FrameBuffer::LATENCY + 2;
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        if self.valid.val() {
            self.round[..self.newest].next = self.round[1..].val();
            self.round[self.newest].next = self.descrambled.val();
        }
        self.is_tried.next = self.valid.val() && self.may_end_round.val();
        self.past_f1.valid.next = self.is_tried.val();
        self.past_f1.entering[0].next =
            (self.round.val() & self.watched.val()) == self.watched.val();
        self.f2.next = !(self.round.val() & self.watched.val()).any();
        self.late_valid.next = self.valid.val();
        self.late_tried.next = self.is_tried.val();
        self.late_has_words.next = self.has_words.val();
        self.late_bit.next = self.round[self.newest].val();
        self.framed.next = self.late_bit.val();

        self.has_framing.next = self.past_f1.leaving[0].val() && self.f2.val();
        self.counter.rst.next = !self.is_following.val();
        self.counter.valid.next = self.late_valid.val();
        self.counter.restart.next = false;
        self.source.valid.next = self.late_valid.val();
        self.ends_frame.next =
            self.late_valid.val() && self.counter.index.val() == self.last_of_frame;
        if !self.is_following.val() {
            self.is_following.next = self.late_tried.val() && self.has_framing.val();
            self.in_a_row.next = 0.into();
        } else if self.late_valid.val() && self.counter.last.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if !self.has_framing.val() {
                if !self.locked.val() || self.in_a_row.val() == self.misses_to_unlock - 1 {
                    self.is_following.next = false;
                    self.locked.next = false;
                }
            } else if self.locked.val() || self.in_a_row.val() == self.frames_to_lock - 2 {
                self.locked.next = true;
                self.in_a_row.next = 0.into();
            }
        }
        if self.rst.val() || !self.late_has_words.val() {
            self.is_following.next = false;
            self.locked.next = false;
        }
        if self.rst.val() {
            self.round.next = 0.into();
            self.is_tried.next = false;
            self.source.valid.next = false;
            self.ends_frame.next = false;
        }
    }
}
