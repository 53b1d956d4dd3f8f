//! Lengthening the gaps between frames.

use crate::hdl::prelude::*;
use crate::model::lanes::LANES;

block! {
    /// Steps through a buffer. While that is low it stays at a word with a gap: it gives the blocks
    /// before the gap, then only idles, and at last the rest. Every block keeps its place in a word.
    pub struct IdleInserter(depth: usize) {
        pub gives_word: Wire<In>,
        pub is_low: Wire<In>,
        pub address: Reg<Out> = index_bits(depth),
        pub next_address: Reg<Out> = &address,
        /// A 1 for each block before which idles may go, at `next_address` of the clock before.
        pub next_gaps: Bus<In> = LANES,
        /// A 1 for each block at `address` that an idle stands in for.
        pub idles: Bus<Out> = LANES,

        has_moved: FlagDelay = Clocks(1),
        held_gaps: Reg = LANES,
        gaps: Bus = LANES,
        is_past_gap: Bus = LANES,
        stays: Wire,
        /// The blocks before the gap have been given.
        has_stayed: Flag,
    }
}

impl Logic for IdleInserter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.has_moved.val() {
            self.gaps.next = self.next_gaps.val();
        } else {
            self.gaps.next = self.held_gaps.val();
        }
        self.held_gaps.next = self.gaps.val();
        for i in 0..self.gaps.width() {
            self.is_past_gap[i].next = self.gaps[..i + 1].val().any();
        }
        self.stays.next = self.is_low.val() && self.gaps.val().any();
        self.idles.next = (self.is_past_gap.val() * self.is_low.val())
            | (!self.is_past_gap.val() * self.has_stayed.val());
        self.has_moved.next = self.gives_word.val() && !self.stays.val();
        if self.gives_word.val() {
            self.has_stayed.next = self.stays.val();
        }
        if self.gives_word.val() && !self.stays.val() {
            self.address.next = self.next_address.val();
            self.next_address.next = self.next_address.val() + 1;
        }
        if self.rst.val() {
            self.address.next = 0.into();
            self.next_address.next = 1.into();
            self.held_gaps.next = 0.into();
            self.has_stayed.next = false;
        }
    }
}
