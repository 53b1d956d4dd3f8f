//! The scrambler of Clause 49, any number of bits a clock.

use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};

/// Up to this width a bit depends on at most three input bits, which need no stage of their own.
const WIDEST_IN_ONE_CLOCK: usize = 2 * NEAR_TAP;

block! {
    /// s(n) = d(n) ^ s(n-39) ^ s(n-58), unrolled over a word.
    pub struct Scrambler(width: usize) {
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).marks_delayed(Clocks(1)),
        let (from_history, from_data) = Matrix::recurrence([NEAR_TAP, FAR_TAP], width);
        let is_wide = width > WIDEST_IN_ONE_CLOCK;
        from_wide_data: Option<XorPipe> =
            is_wide.then(|| XorPipe::new(Title::todo(), [from_data.clone()])),
        from_data: Option<XorMatrix> =
            (!is_wide).then(|| XorMatrix::new(Title::todo(), from_data)),
        data_share: Bus = width,
        let summing = from_wide_data.latency();
        summed: FlagDelay = Clocks(summing),
        from_history: XorMatrix = XorMatrix::new(Title::todo(), from_history),
        /// The latest line bits, the output word among them.
        history: Reg = width.max(FAR_TAP),
        ones: Const = Word::ones(width.max(FAR_TAP)),
        old_bits: usize = FAR_TAP.saturating_sub(width),
        pub latency: usize = summing + 1,
    }
}

impl Logic for Scrambler {
    #[hdl_gen]
    fn update(&mut self) {
        if self.from_data.is_some {
            self.from_data.x.next = self.sink.data.val();
            self.data_share.next = self.from_data.y.val();
        }
        if self.from_wide_data.is_some {
            self.from_wide_data.x.next = self.sink.data.val();
            self.data_share.next = self.from_wide_data.y.val();
        }
        self.summed.next = self.sink.valid.val();
        self.from_history.x.next =
            self.history[self.history.width() - self.from_history.x.width()..].val();
        if self.rst.val() {
            self.history.next = self.ones.val();
        } else if self.summed.val() {
            self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
            self.history[self.old_bits..].next = self.data_share.val() ^ self.from_history.y.val();
        }
        self.source.valid.next = self.summed.val();
        self.source.data.next = self.history[self.old_bits..].val();
    }
}

block! {
    /// d(n) = s(n) ^ s(n-39) ^ s(n-58).
    pub struct Descrambler(width: usize) {
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).registered(),
        history: Reg = FAR_TAP,
        line: Bus = FAR_TAP + width,
        ones: Const = Word::ones(FAR_TAP),
        between_taps: usize = FAR_TAP - NEAR_TAP,
        pub latency: usize = source.latency(),
    }
}

impl Descrambler {
    pub const LATENCY: usize = 1;
}

impl Logic for Descrambler {
    #[hdl_gen]
    fn update(&mut self) {
        self.line[..self.history.width()].next = self.history.val();
        self.line[self.history.width()..].next = self.sink.data.val();
        self.source.data.next = self.sink.data.val()
            ^ self.line[self.between_taps..][..self.sink.data.width()].val()
            ^ self.line[..self.sink.data.width()].val();
        self.source.valid.next = self.sink.valid.val();
        if self.rst.val() {
            self.history.next = self.ones.val();
        } else if self.sink.valid.val() {
            self.history.next = self.line[self.sink.data.width()..].val();
        }
    }
}
