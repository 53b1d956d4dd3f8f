//! Finding the stuffing frame.
//!
//! Whether each round could be F1 is kept until its F2 is due. So the search tries every place
//! in turn at full speed, and stops only at one that has both.

use crate::cores::common::{FrameBuffer, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::mux::Slots;
use crate::model::mux::demultiplexer::MISSES_TO_UNLOCK;

#[derive(LogicBlock)]
pub struct Framer {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub descrambled: Wire<In>,
    /// With `valid`: a round may end with this bit.
    pub may_end_round: Wire<In>,
    pub has_words: Wire<In>,
    pub out_valid: Flag<Out>,
    pub framed: Wire<Out>,
    pub ends_frame: Flag<Out>,
    pub locked: Flag<Out>,
    /// The latest round, its first bit lowest.
    round: Reg,
    is_tried: Flag,
    past_f1: FrameBuffer,
    f2: Delay,
    late_valid: FlagDelay,
    late_tried: FlagDelay,
    late_has_words: FlagDelay,
    late_bit: Delay,
    has_framing: Wire,
    is_following: Flag,
    /// Counts the bits after the round of F2.
    counter: FrameCounter,
    /// Good frames until the lock, bad ones after it.
    in_a_row: Reg,
    watched: Const,
    newest: Size,
    last_of_frame: Size,
    frames_to_lock: Size,
    misses_to_unlock: Size,
}

impl Framer {
    pub const LATENCY: usize = FrameBuffer::LATENCY + 2;

    pub fn new(slots: &Slots) -> Self {
        let (round, distance) = (slots.round_bits(), slots.framing_distance());
        let watched = (0..round).map(|place| slots.framing_places().contains(&place));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            descrambled: Wire::new(),
            may_end_round: Wire::new(),
            has_words: Wire::new(),
            out_valid: Flag::new(),
            framed: Wire::new(),
            ends_frame: Flag::new(),
            locked: Flag::new(),
            round: Reg::new(round),
            is_tried: Flag::new(),
            past_f1: FrameBuffer::new(distance / slots.stride(), 1),
            f2: Delay::new(1, FrameBuffer::LATENCY),
            late_valid: FlagDelay::new(Self::LATENCY - 1),
            late_tried: FlagDelay::new(FrameBuffer::LATENCY),
            late_has_words: FlagDelay::new(Self::LATENCY - 1),
            late_bit: Delay::new(1, Self::LATENCY - 1),
            has_framing: Wire::new(),
            is_following: Flag::new(),
            counter: FrameCounter::new(slots.frame_bits()),
            in_a_row: Reg::new(index_bits(slots.frames_to_lock().max(MISSES_TO_UNLOCK))),
            watched: Const::new(Word::from_bits(watched)),
            newest: Size::new(round - 1),
            last_of_frame: Size::new(slots.frame_bits() - distance - round - 1),
            frames_to_lock: Size::new(slots.frames_to_lock()),
            misses_to_unlock: Size::new(MISSES_TO_UNLOCK),
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("framer: Finds the frame from the F bits of the slowest tributaries.");
        clock!(
            self, clock, out_valid, ends_frame, locked, round, is_tried, past_f1, f2, late_valid
        );
        clock!(self, clock, late_tried, late_has_words, late_bit, is_following, counter, in_a_row);
        if self.valid.val() {
            self.round[..self.newest.val()].next = self.round[1..].val();
            self.round[self.newest.val()].next = self.descrambled.val();
        }
        self.is_tried.next = self.valid.val() && self.may_end_round.val();
        self.past_f1.rst.next = self.rst.val();
        self.past_f1.valid.next = self.is_tried.val();
        self.past_f1.entering[0].next =
            (self.round.val() & self.watched.val()) == self.watched.val();
        self.f2.d[0].next = !(self.round.val() & self.watched.val()).any();
        self.late_valid.rst.next = self.rst.val();
        self.late_valid.d.next = self.valid.val();
        self.late_tried.rst.next = self.rst.val();
        self.late_tried.d.next = self.is_tried.val();
        self.late_has_words.rst.next = self.rst.val();
        self.late_has_words.d.next = self.has_words.val();
        self.late_bit.d.next = self.round[self.newest.val()..].val();
        self.framed.next = self.late_bit.q[0].val();

        self.has_framing.next = self.past_f1.leaving[0].val() && self.f2.q[0].val();
        self.counter.rst.next = !self.is_following.val();
        self.counter.valid.next = self.late_valid.q.val();
        self.counter.restart.next = false;
        self.out_valid.next = self.late_valid.q.val();
        self.ends_frame.next =
            self.late_valid.q.val() && self.counter.index.val() == self.last_of_frame.val();
        if !self.is_following.val() {
            self.is_following.next = self.late_tried.q.val() && self.has_framing.val();
            self.in_a_row.next = 0.into();
        } else if self.late_valid.q.val() && self.counter.last.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if !self.has_framing.val() {
                if !self.locked.val() || self.in_a_row.val() == self.misses_to_unlock.val() - 1 {
                    self.is_following.next = false;
                    self.locked.next = false;
                }
            } else if self.locked.val() || self.in_a_row.val() == self.frames_to_lock.val() - 2 {
                self.locked.next = true;
                self.in_a_row.next = 0.into();
            }
        }
        if self.rst.val() || !self.late_has_words.q.val() {
            self.is_following.next = false;
            self.locked.next = false;
        }
        if self.rst.val() {
            self.round.next = 0.into();
            self.is_tried.next = false;
            self.out_valid.next = false;
            self.ends_frame.next = false;
        }
    }
}
