//! Block lock.

use super::ber_monitor::{BerLimit, BerMonitor};
use super::boundary_check::BoundaryCheck;
use super::options::BLOCK_BITS;
use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::pcs::lock::{SLIP_WAIT, TOO_MANY_BAD, WINDOW};

// The counters below end when all their bits are ones.
const _: () = assert!(WINDOW.is_power_of_two() && TOO_MANY_BAD.is_power_of_two());

block! {
    /// Finds the block boundary by the sync headers. A window of 64 good ones gives lock. Before
    /// that, one bad header makes it slip by a bit; after that, 16 in a window do.
    pub struct RxBlockLock(slip_wait: usize, is_scrambled: bool) {
        /// A sync header; on an unscrambled line, with the payload above it.
        pub sink: Stream<In> = if is_scrambled { 2 } else { BLOCK_BITS },
        pub locked: Flag<Out>,
        pub high_ber: Wire<Out>,
        pub slip: Flag<Out>,

        is_bad_header: Wire,
        boundary: Option<BoundaryCheck> = (!is_scrambled).then(BoundaryCheck::new),
        /// Headers are ignored while the gearbox carries out a slip.
        is_waiting: Wire,
        must_slip: Wire,

        headers: Reg = index_bits(WINDOW),
        last_but_one: Const = Word::new(headers.width(), WINDOW as u64 - 2),
        ends_window: Flag,
        bad_headers: Reg = index_bits(TOO_MANY_BAD),

        wait_timer: Option<FrameCounter> =
            (slip_wait > SLIP_WAIT).then(|| FrameCounter::new(slip_wait)),
        /// A bit is set for each header still to be ignored; or just one, while a timer runs.
        waiting: Reg = if wait_timer.is_some { 1 } else { slip_wait },
        full_wait: Const = Word::ones(waiting.width()),

        ber_monitor: BerMonitor = BerMonitor::new(BerLimit::TEN_GIGABIT),
        pub latency: usize = locked.latency(),
    }
}

impl Logic for RxBlockLock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: judge the header, and slip if the boundary is wrong.");
        self.is_bad_header.next = !self.sink.data[..2].val().xor();
        self.is_waiting.next = self.waiting[0].val();
        if self.boundary.is_some {
            Stream::join(&mut self.sink, &mut self.boundary.sink);
            self.boundary.restart.next = self.rst.val() || self.is_waiting.val();
            self.boundary.high_ber.next = self.ber_monitor.high_ber.val();
        }
        self.must_slip.next = (self.is_bad_header.val()
            && !self.is_waiting.val()
            && (!self.locked.val() || self.bad_headers.val().all()))
            || (self.boundary.is_some && self.boundary.is_refuted.val() && !self.is_waiting.val());
        self.slip.next = !self.rst.val() && self.sink.valid.val() && self.must_slip.val();

        comment!("Step 2: count the headers of a window, and the bad ones among them.");
        if self.rst.val() || self.is_waiting.val() {
            self.headers.next = 0.into();
            self.ends_window.next = false;
            self.bad_headers.next = 0.into();
        } else if self.sink.valid.val() {
            self.headers.next = self.headers.val() + 1;
            self.ends_window.next = self.headers.val() == self.last_but_one.val();
            if self.ends_window.val() {
                self.bad_headers.next = 0.into();
            } else if self.is_bad_header.val() {
                self.bad_headers.next = self.bad_headers.val() + 1;
            }
        }

        comment!("Step 3: lock at the end of a window. A slip ends the lock, and starts a wait.");
        if self.wait_timer.is_some {
            self.wait_timer.rst.next = !self.is_waiting.val();
            self.wait_timer.valid.next = self.sink.valid.val();
            self.wait_timer.restart.next = false;
        }
        if self.rst.val() {
            self.waiting.next = 0.into();
            self.locked.next = false;
        } else if self.sink.valid.val() {
            if self.must_slip.val() {
                self.waiting.next = self.full_wait.val();
                self.locked.next = false;
            } else {
                if self.wait_timer.is_some {
                    self.waiting[0].next = self.is_waiting.val() && !self.wait_timer.last.val();
                } else {
                    self.waiting.next = self.waiting[1..].val();
                }
                self.locked.next = self.locked.val()
                    || (self.ends_window.val()
                        && !self.is_waiting.val()
                        && (!self.boundary.is_some || self.boundary.is_proven.val()));
            }
        }

        comment!("Step 4: while locked, watch the rate of bad headers.");
        self.ber_monitor.valid.next = self.sink.valid.val();
        self.ber_monitor.is_bad_header.next = self.is_bad_header.val();
        self.ber_monitor.locked.next = self.locked.val();
        self.high_ber.next = self.ber_monitor.high_ber.val();
    }
}
