//! Counts that cross to another clock.

use crate::hdl::prelude::*;

/// Against metastability, for what comes from another clock.
pub const SYNCHRONISER: Clocks = Clocks(2);

block! {
    /// A count, and the same in a code that changes one bit at a time.
    pub struct GrayCounter(width: usize, has_start: bool) {
        pub step: Wire<In>,
        /// What a reset sets it to, if that is not zero.
        pub start: Option<Bus<In>> = has_start.then_some(width),
        pub count: Reg<Out> = width,
        pub gray: Reg<Out> = width,
        following: Bus = width,
        halved: Bus = width,
    }
}

impl Logic for GrayCounter {
    #[hdl_gen]
    fn update(&mut self) {
        if self.start.is_some && self.rst.val() {
            self.following.next = self.start.val();
        } else {
            self.following.next = self.count.val() + 1;
        }
        self.halved.next = self.following[1..].val();
        if !self.start.is_some && self.rst.val() {
            self.count.next = 0.into();
            self.gray.next = 0.into();
        } else if self.step.val() || (self.start.is_some && self.rst.val()) {
            self.count.next = self.following.val();
            self.gray.next = self.following.val() ^ self.halved.val();
        }
    }
}

block! {
    /// Takes a Gray-coded count from another clock, and gives it as a number three clocks later.
    pub struct GrayReader(width: usize) {
        pub gray: Bus<In> = width,
        pub count: Reg<Out> = width,
        synchronised: Delay = SYNCHRONISER.of(width),
    }
}

impl Logic for GrayReader {
    #[hdl_gen]
    fn update(&mut self) {
        self.synchronised.next = self.gray.val();
        for i in 0..self.count.width() {
            self.count[i].next = self.synchronised[i..].val().xor();
        }
    }
}
