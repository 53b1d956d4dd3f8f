//! The high-BER monitor.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::pcs::lock::{BER_WINDOW, TOO_MANY_BAD};

/// So many bad sync headers in a window of so many blocks are a high rate.
#[derive(Clone, Copy)]
pub struct BerLimit {
    pub bad_headers: usize,
    pub blocks: usize,
}

impl BerLimit {
    /// 125 µs.
    pub const TEN_GIGABIT: Self = Self { bad_headers: TOO_MANY_BAD, blocks: BER_WINDOW };
    /// 2 ms.
    pub const TWENTY_FIVE_GIGABIT: Self = Self { bad_headers: 97, blocks: 781_250 };
}

block! {
    /// Flags a high bit error rate: too many bad sync headers in a window of blocks. The flag falls
    /// at the end of a window with fewer.
    pub struct BerMonitor(limit: BerLimit) {
        pub valid: Wire<In>,
        pub is_bad_header: Wire<In>,
        pub locked: Wire<In>,
        pub high_ber: Flag<Out>,
        window: FrameCounter = FrameCounter::new(limit.blocks),
        reaches_limit: Wire,
        bad_headers: Reg = index_bits(limit.bad_headers),
        bad_tolerated: Const = Word::new(bad_headers.width(), limit.bad_headers as u64 - 1),
        is_window_bad: Flag,
    }
}

impl Logic for BerMonitor {
    #[hdl_gen]
    fn update(&mut self) {
        self.window.rst.next = !self.locked.val();
        self.window.valid.next = self.valid.val();
        self.window.restart.next = false;
        self.reaches_limit.next = self.is_window_bad.val()
            || (self.is_bad_header.val() && self.bad_headers.val() == self.bad_tolerated.val());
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
