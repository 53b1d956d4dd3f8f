//! The place of a word in its frame or group.

use crate::hdl::prelude::*;

block! {
    /// The place of the present word in its frame. It counts valid words, from a reset or a
    /// `restart`.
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
        last_but_one: Const = Word::new(index.width(), words.saturating_sub(2) as u64),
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
                    self.at_end.next = self.index.val() == self.last_but_one.val();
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
