//! Timing a frame in ticks.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;

block! {
    /// Runs for a fixed number of ticks after `start`, which may come again with `ends`.
    pub struct TickTimer(ticks: usize) {
        pub tick: Wire<In>,
        pub start: Wire<In>,
        pub is_running: Flag<Out>,
        pub ends: Wire<Out>,
        counter: FrameCounter = FrameCounter::new(ticks),
    }
}

impl Logic for TickTimer {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.tick.val() && self.is_running.val();
        self.counter.restart.next = false;
        self.ends.next = self.tick.val() && self.counter.last.val();
        self.is_running.next =
            !self.rst.val() && (self.start.val() || (self.is_running.val() && !self.ends.val()));
    }
}
