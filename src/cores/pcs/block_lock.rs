//! Block lock and the high-BER monitor.

use super::boundary_check::BoundaryCheck;
use super::options::BLOCK_BITS;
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
    /// On an unscrambled line, with the payload above it.
    pub header: Bus<In>,
    pub locked: Flag<Out>,
    pub high_ber: Flag<Out>,
    pub slip: Flag<Out>,
    is_bad: Wire,
    must_slip: Wire,
    boundary: Vec<BoundaryCheck>,
    /// One bit is set for each header still to be ignored; or just one, for as long as a timer runs.
    waiting: Reg,
    wait_timer: Vec<FrameCounter>,
    headers: Reg,
    ends_window: Flag,
    bad_headers: Reg,
    ber_timer: FrameCounter,
    ber_count: Reg,
    is_window_bad: Flag,
    reaches_limit: Wire,
    full_wait: Const,
    window: Size,
    checks_boundary: Switch,
    times_wait: Switch,
}

impl BlockLock {
    pub fn new(slip_wait: usize, is_scrambled: bool) -> Self {
        let times_wait = slip_wait > SLIP_WAIT;
        let waiting_bits = if times_wait { 1 } else { slip_wait };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            header: Bus::new(if is_scrambled { 2 } else { BLOCK_BITS }),
            locked: Flag::new(),
            high_ber: Flag::new(),
            slip: Flag::new(),
            is_bad: Wire::new(),
            must_slip: Wire::new(),
            boundary: Vec::from_iter((!is_scrambled).then(BoundaryCheck::new)),
            waiting: Reg::new(waiting_bits),
            wait_timer: Vec::from_iter(times_wait.then(|| FrameCounter::new(slip_wait))),
            headers: Reg::new(index_bits(WINDOW)),
            ends_window: Flag::new(),
            bad_headers: Reg::new(index_bits(TOO_MANY_BAD)),
            ber_timer: FrameCounter::new(BER_WINDOW),
            ber_count: Reg::new(index_bits(TOO_MANY_BAD)),
            is_window_bad: Flag::new(),
            reaches_limit: Wire::new(),
            full_wait: Const::new(Word::ones(waiting_bits)),
            window: Size::new(WINDOW),
            checks_boundary: Switch::new(!is_scrambled),
            times_wait: Switch::new(times_wait),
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
        for k in 0..self.boundary.len() {
            clock!(self, clock, boundary[k]);
            self.boundary[k].restart.next = self.rst.val() || self.waiting[0].val();
            self.boundary[k].valid.next = self.valid.val();
            self.boundary[k].block.next = self.header.val();
            self.boundary[k].high_ber.next = self.high_ber.val();
        }
        for k in 0..self.wait_timer.len() {
            clock!(self, clock, wait_timer[k]);
            self.wait_timer[k].rst.next = !self.waiting[0].val();
            self.wait_timer[k].valid.next = self.valid.val();
            self.wait_timer[k].restart.next = false;
        }
        self.is_bad.next = !self.header[..2].val().xor();
        self.must_slip.next = (self.is_bad.val()
            && !self.waiting[0].val()
            && (!self.locked.val() || self.bad_headers.val().all()))
            || (self.checks_boundary.val()
                && self.boundary[0].is_refuted.val()
                && !self.waiting[0].val());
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
                if self.times_wait.val() {
                    self.waiting[0].next = self.waiting[0].val() && !self.wait_timer[0].last.val();
                } else {
                    self.waiting.next = self.waiting[1..].val();
                }
                self.locked.next = self.locked.val()
                    || (self.ends_window.val()
                        && !self.waiting[0].val()
                        && (!self.checks_boundary.val() || self.boundary[0].is_proven.val()));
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
