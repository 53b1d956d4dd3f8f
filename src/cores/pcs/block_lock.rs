//! Block lock and the high-BER monitor.

use super::boundary_check::BoundaryCheck;
use super::options::BLOCK_BITS;
use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::pcs::lock::{BER_WINDOW, SLIP_WAIT, TOO_MANY_BAD, WINDOW};

// The counters below end when all their bits are ones.
const _: () = assert!(WINDOW.is_power_of_two() && TOO_MANY_BAD.is_power_of_two());

block! {
    /// Finds the block boundary, and watches the error rate, by the headers.
    /// The outputs follow a header by one clock.
    pub struct BlockLock(slip_wait: usize, is_scrambled: bool) {
        pub valid: Wire<In>,
        /// On an unscrambled line, with the payload above it.
        pub header: Bus<In> = if is_scrambled { 2 } else { BLOCK_BITS },
        pub locked: Flag<Out>,
        pub high_ber: Flag<Out>,
        pub slip: Flag<Out>,
        is_bad: Wire,
        must_slip: Wire,
        boundary: Option<BoundaryCheck> = (!is_scrambled).then(BoundaryCheck::new),
        let times_wait = slip_wait > SLIP_WAIT;
        let waiting_bits = if times_wait { 1 } else { slip_wait };
        /// One bit is set for each header still to be ignored; or just one, for as long as a timer runs.
        waiting: Reg = waiting_bits,
        wait_timer: Option<FrameCounter> = times_wait.then(|| FrameCounter::new(slip_wait)),
        headers: Reg = index_bits(WINDOW),
        ends_window: Flag,
        bad_headers: Reg = index_bits(TOO_MANY_BAD),
        ber_timer: FrameCounter = FrameCounter::new(BER_WINDOW),
        ber_count: Reg = index_bits(TOO_MANY_BAD),
        is_window_bad: Flag,
        reaches_limit: Wire,
        full_wait: Const = Word::ones(waiting_bits),
        window: usize = WINDOW,
        checks_boundary: bool = !is_scrambled,
        times_wait: bool = times_wait,
    }
}

impl Logic for BlockLock {
    #[hdl_gen]
    fn update(&mut self) {
        if self.boundary.is_some {
            self.boundary.restart.next = self.rst.val() || self.waiting[0].val();
            self.boundary.valid.next = self.valid.val();
            self.boundary.block.next = self.header.val();
            self.boundary.high_ber.next = self.high_ber.val();
        }
        if self.wait_timer.is_some {
            self.wait_timer.rst.next = !self.waiting[0].val();
            self.wait_timer.valid.next = self.valid.val();
            self.wait_timer.restart.next = false;
        }
        self.is_bad.next = !self.header[..2].val().xor();
        self.must_slip.next = (self.is_bad.val()
            && !self.waiting[0].val()
            && (!self.locked.val() || self.bad_headers.val().all()))
            || (self.checks_boundary && self.boundary.is_refuted.val() && !self.waiting[0].val());
        self.slip.next = !self.rst.val() && self.valid.val() && self.must_slip.val();
        comment!("After a slip the counts stay cleared for as long as headers are ignored.");
        if self.rst.val() || self.waiting[0].val() {
            self.headers.next = 0.into();
            self.ends_window.next = false;
            self.bad_headers.next = 0.into();
        } else if self.valid.val() {
            self.headers.next = self.headers.val() + 1;
            self.ends_window.next = self.headers.val() == self.window - 2;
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
                if self.times_wait {
                    self.waiting[0].next = self.waiting[0].val() && !self.wait_timer.last.val();
                } else {
                    self.waiting.next = self.waiting[1..].val();
                }
                self.locked.next = self.locked.val()
                    || (self.ends_window.val()
                        && !self.waiting[0].val()
                        && (!self.checks_boundary || self.boundary.is_proven.val()));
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
