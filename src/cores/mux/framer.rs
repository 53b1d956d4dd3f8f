//! Finding the stuffing frame.

use crate::cores::common::{FrameBuffer, FrameCounter};
use crate::hdl::prelude::*;
use crate::model::mux::Slots;
use crate::model::mux::demultiplexer::MISSES_TO_UNLOCK;

block! {
    /// Finds the frame from the F bits of the slowest tributaries. Whether each round of turns
    /// could be F1 is kept until its F2 is due. So the search tries every place in turn at full
    /// speed, and stops only at one that has both.
    pub struct MuxFramer(slots: &Slots) {
        /// Line bits, descrambled.
        pub sink: Stream<In> = 1,
        /// With a valid bit: a round may end with it.
        pub may_end_round: Wire<In>,
        pub word_locked: Wire<In>,
        /// The same bits, with the last of each frame marked.
        pub source: Stream<Out> = Layout::data(1).last().registered(),
        pub locked: Flag<Out>,
        let (round_bits, distance) = (slots.round_bits(), slots.framing_distance());
        /// The latest round, its first bit lowest.
        round: Reg = round_bits,
        newest: usize = round_bits - 1,
        round_ends: FlagDelay = beside(&round),
        framing_bits: Const =
            Word::from_bits((0..round_bits).map(|place| slots.framing_places().contains(&place))),
        past_f1: FrameBuffer = FrameBuffer::new(distance / slots.stride(), 1),
        is_f2: BitDelay = beside(&past_f1),
        is_candidate: FlagDelay = beside(&past_f1),
        let judging = beside((&round, &past_f1));
        judged: Stream =
            Layout::data(1).marks_delayed(judging).data_delayed(judging.after(&round)),
        may_lock: FlagDelay = judging,
        has_framing: Wire,
        is_following: Flag,
        /// Counts the bits after the round of F2.
        counter: FrameCounter = FrameCounter::new(slots.frame_bits()),
        let frame_end = slots.frame_bits() - distance - round_bits - 1;
        end_of_frame: Const = Word::new(counter.index.width(), frame_end as u64),
        /// Good frames after the first until the lock, and bad ones after it.
        in_a_row: Reg = index_bits(slots.frames_to_lock().max(MISSES_TO_UNLOCK)),
        last_hit: Const = Word::new(in_a_row.width(), slots.frames_to_lock() as u64 - 2),
        last_miss: Const = Word::new(in_a_row.width(), MISSES_TO_UNLOCK as u64 - 1),
        pub latency: usize = (&judged, &source).latency(),
    }
}

impl Logic for MuxFramer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: gather a round.");
        if self.rst.val() {
            self.round.next = 0.into();
        } else if self.sink.valid.val() {
            self.round[..self.newest].next = self.round[1..].val();
            self.round[self.newest..].next = self.sink.data.val();
        }
        self.round_ends.next = self.sink.valid.val() && self.may_end_round.val();

        comment!("Step 2: see whether it is F2, and whether the one two rows earlier was F1.");
        self.past_f1.valid.next = self.round_ends.val();
        self.past_f1.entering[0].next =
            (self.round.val() & self.framing_bits.val()) == self.framing_bits.val();
        self.is_f2.next = !(self.round.val() & self.framing_bits.val()).any();
        self.is_candidate.next = self.round_ends.val();
        self.may_lock.next = self.word_locked.val();
        Marks::join(&mut self.sink, &mut self.judged);
        self.judged.data.next = self.round[self.newest..].val();
        self.has_framing.next = self.past_f1.leaving[0].val() && self.is_f2.val();

        comment!("Step 3: follow a place that has both, from frame to frame.");
        self.counter.rst.next = !self.is_following.val();
        self.counter.valid.next = self.judged.valid.val();
        self.counter.restart.next = false;
        if !self.is_following.val() {
            self.is_following.next = self.is_candidate.val() && self.has_framing.val();
            self.in_a_row.next = 0.into();
        } else if self.judged.valid.val() && self.counter.last.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if !self.has_framing.val() {
                if !self.locked.val() || self.in_a_row.val() == self.last_miss.val() {
                    self.is_following.next = false;
                    self.locked.next = false;
                }
            } else if self.locked.val() || self.in_a_row.val() == self.last_hit.val() {
                self.locked.next = true;
                self.in_a_row.next = 0.into();
            }
        }
        if self.rst.val() || !self.may_lock.val() {
            self.is_following.next = false;
            self.locked.next = false;
        }
        Stream::join(&mut self.judged, &mut self.source);
        self.source.last.next =
            self.judged.valid.val() && self.counter.index.val() == self.end_of_frame.val();
    }
}
