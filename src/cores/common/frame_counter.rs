//! The place of a word in its frame or group.

use crate::hdl::prelude::*;

block! {
    /// The place of the present word in its frame.
    /// Counts valid words from a reset or a `restart`. The outputs describe the present word.
    pub struct FrameCounter(words: usize) {
        pub valid: Wire<In>,
        /// The present word begins a frame, whatever the count.
        pub restart: Wire<In>,
        pub first: Wire<Out>,
        pub last: Wire<Out>,
        /// Not to be trusted in a clock with `restart`.
        pub index: Reg<Out> = index_bits(words),
        at_start: Flag,
        at_end: Flag,
        words: usize = words,
    }
}

impl Logic for FrameCounter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.words == 1 {
            self.first.next = true;
            self.last.next = true;
            self.index.next = 0.into();
        } else {
            self.first.next = self.at_start.val() || self.restart.val();
            self.last.next = self.at_end.val() && !self.restart.val();
            if self.valid.val() {
                self.at_start.next = self.last.val();
                if self.restart.val() {
                    self.index.next = 1.into();
                    self.at_end.next = self.words == 2;
                } else if self.at_end.val() {
                    self.index.next = 0.into();
                    self.at_end.next = false;
                } else {
                    self.index.next = self.index.val() + 1;
                    self.at_end.next = self.index.val() == self.words - 2;
                }
            }
            if self.rst.val() {
                self.index.next = 0.into();
                self.at_start.next = true;
                self.at_end.next = false;
            }
        }
    }
}

block! {
    /// Marks the words of one frame, in consecutive clocks.
    /// Marks a frame's words in consecutive clocks, from the clock after `start`. The next start may
    /// come with `last`, but not before.
    pub struct Burst(words: usize) {
        pub start: Wire<In>,
        pub valid: Flag<Out>,
        pub first: Flag<Out>,
        pub last: Wire<Out>,
        counter: FrameCounter = FrameCounter::new(words),
        /// From `start` to the first word.
        pub latency: usize = 1,
    }
}

impl Logic for Burst {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.valid.val();
        self.counter.restart.next = false;
        self.last.next = self.valid.val() && self.counter.last.val();
        self.first.next = !self.rst.val() && self.start.val();
        self.valid.next =
            !self.rst.val() && (self.start.val() || (self.valid.val() && !self.counter.last.val()));
    }
}
