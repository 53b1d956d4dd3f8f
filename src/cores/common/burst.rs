//! The marks of a frame that is sent without gaps.

use super::frame_counter::FrameCounter;
use crate::hdl::prelude::*;

block! {
    /// Marks a frame's words in consecutive clocks, from the clock after `start`. The next start may
    /// come with `last`, but not before.
    pub struct Burst(words: usize) {
        pub start: Wire<In>,
        pub valid: Flag<Out>,
        pub first: Flag<Out>,
        pub last: Wire<Out>,
        counter: FrameCounter = FrameCounter::new(words),
        pub latency: usize = Self::LATENCY,
    }
}

impl Burst {
    /// From `start` to the first word.
    pub const LATENCY: usize = 1;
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
