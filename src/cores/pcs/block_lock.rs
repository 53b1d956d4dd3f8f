//! Block lock and the high-BER monitor.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::pcs::lock::{BER_WINDOW, SLIP_WAIT, TOO_MANY_BAD, WINDOW};

// The counters below end when all their bits are ones.
const _: () = assert!(WINDOW.is_power_of_two() && TOO_MANY_BAD.is_power_of_two());

/// The outputs follow a header by one clock.
#[derive(LogicBlock)]
pub struct BlockLock {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub header: Bus<In>,
    pub locked: Flag<Out>,
    pub high_ber: Flag<Out>,
    pub slip: Flag<Out>,
    is_bad: Wire,
    must_slip: Wire,
    /// One bit is set for each header still to be ignored.
    waiting: Reg,
    headers: Reg,
    ends_window: Flag,
    bad_headers: Reg,
    ber_timer: FrameCounter,
    ber_count: Reg,
    is_window_bad: Flag,
    reaches_limit: Wire,
    full_wait: Const,
    window: Size,
}

impl BlockLock {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            header: Bus::new(2),
            locked: Flag::new(),
            high_ber: Flag::new(),
            slip: Flag::new(),
            is_bad: Wire::new(),
            must_slip: Wire::new(),
            waiting: Reg::new(SLIP_WAIT),
            headers: Reg::new(index_bits(WINDOW)),
            ends_window: Flag::new(),
            bad_headers: Reg::new(index_bits(TOO_MANY_BAD)),
            ber_timer: FrameCounter::new(BER_WINDOW),
            ber_count: Reg::new(index_bits(TOO_MANY_BAD)),
            is_window_bad: Flag::new(),
            reaches_limit: Wire::new(),
            full_wait: Const::new(Word::ones(SLIP_WAIT)),
            window: Size::new(WINDOW),
        }
    }
}

impl Logic for BlockLock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "block_lock: Finds the block boundary, and watches the error rate, by the headers."
        );
        clock!(self, clock, locked, high_ber, slip, waiting, headers, ends_window, bad_headers);
        clock!(self, clock, ber_timer, ber_count, is_window_bad);
        self.is_bad.next = !self.header.val().xor();
        self.must_slip.next = self.is_bad.val()
            && !self.waiting[0].val()
            && (!self.locked.val() || self.bad_headers.val().all());
        self.slip.next = !self.rst.val() && self.valid.val() && self.must_slip.val();
        comment!("After a slip the counts stay cleared for as long as headers are ignored.");
        if self.rst.val() || self.waiting[0].val() {
            self.headers.next = 0.into();
            self.ends_window.next = false;
            self.bad_headers.next = 0.into();
        } else if self.valid.val() {
            self.headers.next = self.headers.val() + 1;
            self.ends_window.next = self.headers.val() == self.window.val() - 2;
            if self.ends_window.val() {
                self.bad_headers.next = 0.into();
            } else if self.is_bad.val() {
                self.bad_headers.next = self.bad_headers.val() + 1;
            }
        }
        if self.rst.val() {
            self.waiting.next = 0.into();
            self.locked.next = false;
        } else if self.valid.val() {
            if self.must_slip.val() {
                self.waiting.next = self.full_wait.val();
                self.locked.next = false;
            } else {
                self.waiting.next = self.waiting[1..].val();
                self.locked.next =
                    self.locked.val() || (self.ends_window.val() && !self.waiting[0].val());
            }
        }

        self.ber_timer.rst.next = !self.locked.val();
        self.ber_timer.valid.next = self.valid.val();
        self.ber_timer.restart.next = false;
        self.reaches_limit.next =
            self.is_window_bad.val() || (self.is_bad.val() && self.ber_count.val().all());
        if !self.locked.val() || (self.valid.val() && self.ber_timer.last.val()) {
            self.ber_count.next = 0.into();
            self.is_window_bad.next = false;
        } else if self.valid.val() && self.is_bad.val() {
            self.ber_count.next = self.ber_count.val() + 1;
            self.is_window_bad.next = self.reaches_limit.val();
        }
        if self.rst.val() {
            self.high_ber.next = false;
        } else if self.valid.val() {
            self.high_ber.next = self.locked.val()
                && (self.reaches_limit.val()
                    || (self.high_ber.val() && !self.ber_timer.last.val()));
        }
    }
}
