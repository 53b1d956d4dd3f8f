//! From the erasure flags of a word to locators.

use crate::cores::fec::decoder::Frame;
use crate::cores::fec::notation::field_name;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Holds each word until all its erasures have been named, one of each codeword in a clock. The
    /// last of them may be named in the clock in which the word is taken.
    pub struct ErasurePicker(frame: Frame) {
        let (lanes, bits, depth) = (frame.parallel, frame.code.symbol_bits(), frame.interleave());
        /// Each lane has its erasure flag above its symbol.
        pub sink: Stream<In> =
            Layout::data(Shape::lanes(lanes, bits + 1)).ctrl(lanes).first().last().ready(),
        pub source: Stream<Out> = Layout::data(lanes * bits).ctrl(lanes).first().last().ready(),
        /// For each codeword a locator or zero, as seen from the word before this one.
        pub locators: Bus<Out> = Shape::lanes(depth, bits),
        has_word: Flag,
        word: Reg = Shape::lanes(lanes, bits),
        keep: Reg = lanes,
        is_first: Flag,
        is_last: Flag,
        /// One for each codeword that has a lane, from that of lane 0.
        codeword: Vec<CodewordPicker> = (0..depth.min(lanes)).map(|lane| CodewordPicker::new(frame, lane)),
        number: Vec<usize> = (0..codeword.len()).map(|lane| (frame.lowest_degree() + depth - 1 - lane) % depth),
        has_more: Bus = codeword.len(),
        depth: usize = depth,
        pub latency: usize = 1,
    }
}

impl Logic for ErasurePicker {
    #[hdl_gen]
    fn update(&mut self) {
        self.locators.next = 0.into();
        for i in 0..self.codeword.len() {
            self.has_more[i].next = self.codeword[i].has_more.val();
            self.locators[Lane(self.number[i])].next = self.codeword[i].locator.val();
        }
        self.source.valid.next = self.has_word.val() && !self.has_more.val().any();
        self.source.data.next = self.word.val();
        self.source.ctrl.next = self.keep.val();
        self.source.first.next = self.is_first.val();
        self.source.last.next = self.is_last.val();
        self.sink.ready.next =
            !self.has_word.val() || (self.source.valid.val() && self.source.ready.val());
        for i in 0..self.codeword.len() {
            self.codeword[i].load.next = self.sink.valid.val() && self.sink.ready.val();
        }
        for i in 0..self.keep.width() {
            self.codeword[i % self.depth].erased[i / self.depth].next =
                self.sink.data[Lane(i)][self.word.lane_width()].val();
            if self.sink.ready.val() {
                self.word[Lane(i)].next = self.sink.data[Lane(i)][..self.word.lane_width()].val();
            }
        }
        if self.sink.ready.val() {
            self.has_word.next = self.sink.valid.val();
            self.keep.next = self.sink.ctrl.val();
            self.is_first.next = self.sink.first.val();
            self.is_last.next = self.sink.last.val();
        }
        if self.rst.val() {
            self.has_word.next = false;
        }
    }
}

block! {
    /// Names the erasures that one codeword has in a word, from the clock after `load`.
    struct CodewordPicker(frame: Frame, first_lane: usize) {
        let matrix = locators(frame, first_lane);
        load: Wire<In>,
        erased: Bus<In> = matrix.inputs,
        locator: Bus<Out> = matrix.rows.len(),
        has_more: Flag<Out>,
        unnamed: Bus = &erased,
        /// Those after the first.
        others: Bus = &erased,
        picked: Reg = &erased,
        waiting: Reg = &erased,
        let field = field_name(&frame.equations.roots.field);
        let summary = format!("The locator of the lane whose bit is set, in {field}.");
        lane_locator: XorMatrix = XorMatrix::new(Title::new("lane_locator", summary), matrix),
    }
}

/// Lane p lies p + 1 degrees below the last place of the word before.
fn locators(frame: Frame, first_lane: usize) -> Matrix {
    let (field, depth) = (&frame.equations.roots.field, frame.interleave());
    let locator = |lane: usize| {
        let steps_down = (lane + depth - frame.lowest_degree()) / depth;
        Word::new(field.bits(), field.divide(1, field.alpha_to(steps_down)).into())
    };
    let lanes = (first_lane..frame.parallel).step_by(depth);
    Matrix::from_columns(field.bits(), &Vec::from_iter(lanes.map(locator)))
}

impl Logic for CodewordPicker {
    #[hdl_gen]
    fn update(&mut self) {
        if self.rst.val() {
            self.unnamed.next = 0.into();
        } else if self.load.val() {
            self.unnamed.next = self.erased.val();
        } else {
            self.unnamed.next = self.waiting.val();
        }
        self.others.next = self.unnamed.val() & (self.unnamed.val() - 1);
        self.picked.next = self.unnamed.val() ^ self.others.val();
        self.waiting.next = self.others.val();
        self.has_more.next = self.others.val().any();
        self.lane_locator.x.next = self.picked.val();
        self.locator.next = self.lane_locator.y.val();
    }
}
