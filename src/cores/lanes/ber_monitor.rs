//! The high-BER monitor of four lanes.

use crate::cores::common::{FrameCounter, Popcount};
use crate::hdl::prelude::*;
use crate::model::lanes::{BER_BAD_HEADERS, BER_WINDOW, LANES};

block! {
    /// Flags 97 bad sync headers in a window of 1.25 ms. The flag falls at the end of a window with
    /// fewer, and without lock.
    pub struct LanesBerMonitor() {
        /// A bit for each bad header of a word.
        pub sink: Stream<In> = LANES,
        pub locked: Wire<In>,
        pub high_ber: Flag<Out>,
        bad_in_word: Popcount = Popcount::new(LANES),
        is_counted: FlagDelay = beside(&bad_in_word),
        was_locked: FlagDelay = beside(&bad_in_word),
        window: FrameCounter = FrameCounter::new(BER_WINDOW),
        top: usize = index_bits(BER_BAD_HEADERS),
        /// It starts so high that the limit sets its top bit, and stops there.
        bad_headers: Reg = top + 1,
        start: Const = Word::new(top + 1, (1 << top) - BER_BAD_HEADERS as u64),
        sum: Bus = &bad_headers,
        pub latency: usize = (&is_counted, &high_ber).latency(),
    }
}

impl Logic for LanesBerMonitor {
    #[hdl_gen]
    fn update(&mut self) {
        self.bad_in_word.bits.next = self.sink.data.val();
        self.is_counted.next = self.sink.valid.val();
        self.was_locked.next = self.locked.val();
        self.window.rst.next = !self.was_locked.val();
        self.window.valid.next = self.is_counted.val();
        self.window.restart.next = false;
        self.sum.next = self.bad_headers.val() + self.bad_in_word.count.val();
        if !self.was_locked.val() || (self.is_counted.val() && self.window.last.val()) {
            self.bad_headers.next = self.start.val();
        } else if self.is_counted.val() && !self.bad_headers[self.top].val() {
            self.bad_headers.next = self.sum.val();
        }
        if self.rst.val() || !self.was_locked.val() {
            self.high_ber.next = false;
        } else if self.is_counted.val() {
            self.high_ber.next =
                self.sum[self.top].val() || (self.high_ber.val() && !self.window.last.val());
        }
    }
}
