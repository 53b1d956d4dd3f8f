//! Finding the stuffing frame.

use super::framing_check::FramingCheck;
use super::options::MuxPlan;
use super::pacer::WORD_BITS;
use super::sieve::FramingSieve;
use super::turns::bits_after_round;
use crate::hdl::prelude::*;
use crate::model::mux::demultiplexer::MISSES_TO_UNLOCK;

block! {
    /// Finds the frame from the F bits, a word at a time. It tries every place at which a round of
    /// turns may end, and stops only at one that has both F1 and F2. Words must be at least four
    /// clocks apart.
    pub struct MuxFramer(plan: &MuxPlan) {
        let (slots, after) = (&plan.slots, bits_after_round(&plan.slots));
        pub sink: Stream<In> = WORD_BITS,
        pub word_locked: Wire<In>,
        /// A tributary had a wrong F bit in the last whole frame.
        pub was_misframed: Wire<In>,
        /// It had so many that the lock has already ended.
        pub was_lost: Option<Wire<In>> = plan.watches_every_frame().then_some(()),
        check: FramingCheck = FramingCheck::new(plan),
        sieve: Option<FramingSieve> = (slots.sieved_frames() > 0).then(|| FramingSieve::new(slots)),
        /// A bit for each place of the word that is worth following.
        candidates: Reg = after.len(),
        /// The F bits that are due in the word are right.
        is_good: Flag,
        judged: Stream = sink.layout().delayed(beside((&check, &is_good))),
        may_lock: FlagDelay = beside(&judged),
        /// The same words. The next three go with them.
        pub source: Stream<Out> = sink.layout().registered(),
        /// Whether the frame is locked at each bit, and whether it ends with each.
        pub locks: Reg<Out> = WORD_BITS,
        pub frame_ends: Reg<Out> = WORD_BITS,
        /// One-hot, or zero: the place at which the round of F2 ends.
        pub round_ends: Reg<Out> = after.len(),

        is_following: Flag,
        locked: Flag,
        /// The bits since the round of F2.
        count: Reg = index_bits(slots.frame_bits()),
        // What the count is when so many bits end at each place of the next word.
        let counts = |bits: usize| {
            let width = count.width();
            after.iter().map(move |after| Word::new(width, (bits + after - WORD_BITS) as u64))
        };
        count_after_f2: Vec<Const> = counts(WORD_BITS),
        count_at_f2: Vec<Const> = counts(slots.frame_bits()),
        count_at_end: Vec<Const> =
            counts(slots.frame_bits() - slots.framing_distance() - slots.round_bits()),
        /// A bit for the place of the next word at which the round of F2 is to end.
        due: Reg = after.len(),
        stride: usize = slots.stride(),
        word_bits: usize = WORD_BITS,
        gives_up: Wire,
        will_be_locked: Wire,
        hits: Bus = after.len(),
        followed: Bus = after.len(),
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
        comment!("Step 1: see which places of the word have the F bits.");
        Stream::join(&mut self.sink, &mut self.check.sink);
        if self.sieve.is_some {
            self.sieve.valid.next = self.sink.valid.val();
            self.sieve.has_framing.next = self.check.has_framing.val();
            self.candidates.next =
                self.check.has_framing.val() & self.sieve.always_had_framing.val();
        } else {
            self.candidates.next = self.check.has_framing.val();
        }
        for i in 0..self.due.width() {
            self.due[i].next =
                self.is_following.val() && self.count.val() == self.count_at_f2[i].val();
        }
        comment!("The tributaries have had no whole frame when a place is first due again.");
        self.is_good.next = (self.check.has_framing.val() & self.due.val()).any()
            && !(self.was_misframed.val() && (self.locked.val() || self.in_a_row.val().any()));
        Stream::join(&mut self.sink, &mut self.judged);
        self.may_lock.next = self.word_locked.val();

        comment!("Step 2: keep the place that is followed, or take the next that has them.");
        self.gives_up.next = self.due.val().any()
            && !self.is_good.val()
            && (!self.locked.val()
                || self.in_a_row.val() == self.last_miss.val()
                || (self.was_lost.is_some && self.was_lost.val()));
        self.will_be_locked.next = (self.locked.val() && !self.gives_up.val())
            || (self.is_good.val() && self.in_a_row.val() == self.last_hit.val());
        for i in 0..self.hits.width() {
            self.hits[i].next = self.candidates[i].val()
                && (!self.is_following.val() || (self.gives_up.val() && self.due[..i].val().any()));
        }
        for i in 0..self.hits.width() {
            self.followed[i].next = (self.due[i].val() && !self.gives_up.val())
                || (self.hits[i].val() && !self.hits[..i].val().any());
        }
        if self.judged.valid.val() {
            self.is_following.next =
                (self.is_following.val() && !self.gives_up.val()) || self.hits.val().any();
            self.locked.next = self.will_be_locked.val();
            self.count.next = self.count.val() + self.word_bits;
            for i in 0..self.followed.width() {
                if self.followed[i].val() {
                    self.count.next = self.count_after_f2[i].val();
                }
            }
            if !self.is_following.val()
                || self.gives_up.val()
                || (self.is_good.val() && self.will_be_locked.val())
            {
                self.in_a_row.next = 0.into();
            } else if self.due.val().any() {
                self.in_a_row.next = self.in_a_row.val() + 1;
            }
        }
        if self.rst.val() || !self.may_lock.val() {
            self.is_following.next = false;
            self.locked.next = false;
        }

        comment!("Step 3: send the word on, with the state at each of its bits.");
        Stream::join(&mut self.judged, &mut self.source);
        self.round_ends.next = self.followed.val();
        for i in 0..self.word_bits {
            if self.due[..(i + 1) / self.stride].val().any() {
                self.locks[i].next = self.will_be_locked.val();
            } else {
                self.locks[i].next = self.locked.val();
            }
        }
        self.frame_ends.next = 0.into();
        for i in 0..self.due.width() {
            self.frame_ends[(i + 1) * self.stride - 1].next =
                self.is_following.val() && self.count.val() == self.count_at_end[i].val();
        }
    }
}
