//! What a tester shows without a host.

use crate::hdl::prelude::*;

pub const LEDS: usize = 3;

block! {
    /// Shows that the clock runs, that the receiver is locked, and that there are errors.
    pub struct StatusLeds(clock_hz: u64) {
        pub restarts: Wire<In>,
        pub locked: Wire<In>,
        pub error: Wire<In>,
        /// From bit 0 up: heartbeat, lock, errors.
        pub leds: Reg<Out> = LEDS,
        let second_bits = clock_hz.ilog2() as usize;
        heartbeat: Reg = second_bits + 1,
        had_error: Flag,
        /// It stops when its top bit is set.
        since_error: Reg = second_bits - 1,
        long_ago: Const = Word::ones(since_error.width()),
        glows: Wire,
    }
}

impl Logic for StatusLeds {
    #[hdl_gen]
    fn update(&mut self) {
        self.heartbeat.next = self.heartbeat.val() + 1;
        if self.rst.val() {
            self.heartbeat.next = 0.into();
        }
        self.had_error.next = self.error.val();
        self.glows.next = !self.since_error[self.since_error.width() - 1].val();
        if self.restarts.val() {
            self.since_error.next = self.long_ago.val();
        } else if self.had_error.val() {
            self.since_error.next = 0.into();
        } else if self.glows.val() {
            comment!("An error lights its LED for long enough to be seen.");
            self.since_error.next = self.since_error.val() + 1;
        }
        self.leds[0].next = self.heartbeat[self.heartbeat.width() - 1].val();
        self.leds[1].next = self.locked.val();
        self.leds[2].next = self.glows.val();
    }
}
