//! The high-BER monitor.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::pcs::lock::{BER_WINDOW, TOO_MANY_BAD};

// The count is at its limit when all its bits are ones.
const _: () = assert!(TOO_MANY_BAD.is_power_of_two());

block! {
    /// Flags a high bit error rate: 16 bad sync headers in a window of 19,531 blocks, which is
    /// 125 us at 10.3125 Gb/s. The flag falls at the end of a window with fewer.
    pub struct BerMonitor() {
        pub valid: Wire<In>,
        pub is_bad_header: Wire<In>,
        pub locked: Wire<In>,
        pub high_ber: Flag<Out>,
        window: FrameCounter = FrameCounter::new(BER_WINDOW),
        reaches_limit: Wire,
        bad_headers: Reg = index_bits(TOO_MANY_BAD),
        is_window_bad: Flag,
    }
}

impl Logic for BerMonitor {
    #[hdl_gen]
    fn update(&mut self) {
        self.window.rst.next = !self.locked.val();
        self.window.valid.next = self.valid.val();
        self.window.restart.next = false;
        self.reaches_limit.next =
            self.is_window_bad.val() || (self.is_bad_header.val() && self.bad_headers.val().all());
        if !self.locked.val() || (self.valid.val() && self.window.last.val()) {
            self.bad_headers.next = 0.into();
            self.is_window_bad.next = false;
        } else if self.valid.val() && self.is_bad_header.val() {
            self.bad_headers.next = self.bad_headers.val() + 1;
            self.is_window_bad.next = self.reaches_limit.val();
        }
        if self.rst.val() {
            self.high_ber.next = false;
        } else if self.valid.val() {
            self.high_ber.next = self.locked.val()
                && (self.reaches_limit.val() || (self.high_ber.val() && !self.window.last.val()));
        }
    }
}
