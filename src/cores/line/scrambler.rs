//! The scrambler of Clause 49 and its descrambler, any number of bits a clock.

use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};

/// Up to this width a bit depends on at most three input bits, which need no stage of their own.
const WIDEST_IN_ONE_CLOCK: usize = 2 * NEAR_TAP;

block! {
    /// s(n) = d(n) ^ s(n-39) ^ s(n-58), unrolled over a word. Each line bit is then a sum of bits
    /// of the input word and of the 58 line bits before it.
    pub struct Scrambler(width: usize) {
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).marks_delayed(Clocks(1)),

        let (history_map, data_map) = Matrix::recurrence([NEAR_TAP, FAR_TAP], width);
        let (is_wide, title) = (width > WIDEST_IN_ONE_CLOCK, share_title("data", "the input word"));
        from_wide_data: Option<XorPipe> =
            is_wide.then(|| XorPipe::new(title.clone(), [data_map.clone()])),
        from_data: Option<XorMatrix> = (!is_wide).then(|| XorMatrix::new(title, data_map)),
        /// The input word's share of each line bit.
        share: Stream = sink.layout().marks_delayed(beside(&from_wide_data)),
        from_history: XorMatrix =
            XorMatrix::new(share_title("history", "the line bits before the word"), history_map),
        /// The latest line bits, with the output word at the top.
        history: Reg = width.max(FAR_TAP),
        seed: Const = Word::ones(history.width()),
        old_bits: usize = history.width() - width,
        pub latency: usize = (&share, &source).latency(),
    }
}

impl Logic for Scrambler {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sum the input bits, which is outside the feedback loop.");
        if self.from_wide_data.is_some {
            self.from_wide_data.x.next = self.sink.data.val();
            self.share.data.next = self.from_wide_data.y.val();
        } else {
            self.from_data.x.next = self.sink.data.val();
            self.share.data.next = self.from_data.y.val();
        }
        Marks::join(&mut self.sink, &mut self.share);

        comment!("Step 2: add the share of the earlier line bits.");
        self.from_history.x.next =
            self.history[self.history.width() - self.from_history.x.width()..].val();
        if self.rst.val() {
            self.history.next = self.seed.val();
        } else if self.share.valid.val() {
            self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
            self.history[self.old_bits..].next = self.share.data.val() ^ self.from_history.y.val();
        }
        Marks::join(&mut self.share, &mut self.source);
        self.source.data.next = self.history[self.old_bits..].val();
    }
}

fn share_title(name: &str, bits: &str) -> Title {
    Title::new(
        format!("scrambler_{name}_share"),
        format!("The terms of each line bit that come from {bits}, for 1 + x^39 + x^58."),
    )
}

block! {
    /// d(n) = s(n) ^ s(n-39) ^ s(n-58), where s is the line.
    pub struct Descrambler(width: usize) {
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = sink.layout().registered(),
        /// The 58 line bits before the input word.
        history: Reg = FAR_TAP,
        /// The history and then the input word.
        line: Bus = FAR_TAP + width,
        seed: Const = Word::ones(FAR_TAP),
        between_taps: usize = FAR_TAP - NEAR_TAP,
        width: usize = width,
        pub latency: usize = source.latency(),
    }
}

impl Logic for Descrambler {
    #[hdl_gen]
    fn update(&mut self) {
        self.line[..self.history.width()].next = self.history.val();
        self.line[self.history.width()..].next = self.sink.data.val();
        Marks::join(&mut self.sink, &mut self.source);
        self.source.data.next = self.sink.data.val()
            ^ self.line[self.between_taps..][..self.width].val()
            ^ self.line[..self.width].val();
        if self.rst.val() {
            self.history.next = self.seed.val();
        } else if self.sink.valid.val() {
            self.history.next = self.line[self.width..].val();
        }
    }
}
