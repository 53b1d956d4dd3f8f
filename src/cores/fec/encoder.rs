//! `fec-enc`.
//!
//! The *boundary* is the first word with a parity place. With those places zeroed and the input
//! multiplied by a suitable power of x, the remainder is the parity just as that word has gone in,
//! wherever in it the message ends. The remainder then shifts out of its own register.

use super::check_space::CheckSpace;
use super::feedback::Feedback;
use super::masking::MaskSequence;
use super::options::Codec;
use crate::cores::common::FrameCounter;
use crate::hdl::parts::{Matrix, Title, XorPipe};
use crate::hdl::prelude::*;

block! {
    /// Fills in a frame's parity, and masks the frame.
    pub struct FecEncoder(codec: &Codec) {
        let (code, parallel, width) = (&codec.code, codec.parallel, codec.word_bits());
        pub sink: Stream<In> = Layout::data(width).first(),
        pub source: Stream<Out> = Layout::data(width).first().registered(),
        counter: FrameCounter = FrameCounter::new(codec.frame_words()),
        boundary_is_next: Flag,
        has_parity: Wire,
        follows_boundary: Wire,
        message: Reg = width,
        had_parity: Flag,
        is_past_boundary: Flag,
        let (parity, symbol_bits) = (code.parity_length(), code.symbol_bits());
        let parity_words = parity.div_ceil(parallel);
        let space = CheckSpace::new(code, None, parity + parallel);
        let in_line_order = |value: &Word| {
            let symbols = (0..parity)
                .rev()
                .map(|degree| value.field(degree * symbol_bits, symbol_bits) as u16);
            Word::from_lanes(symbol_bits, symbols.map(|symbol| code.in_line_order(symbol).into()))
        };
        let matrix = |symbols, lowest_degree| {
            let columns: Vec<_> =
                space.word_columns(symbols, lowest_degree).map(in_line_order).collect();
            Matrix::from_columns(space.width(), &columns)
        };
        share: XorPipe =
            XorPipe::new(Title::todo(), [matrix(parallel, (parity_words - 1) * parallel)]),
        let (shared, overflow) = (1 + share.latency(), parallel.min(parity));
        shared_valid: FlagDelay = Clocks(shared),
        /// A clock ahead of `shared_valid`.
        first_is_next: FlagDelay = Clocks(shared - 1),
        shared_first: Flag,
        /// Bit 0: the word has parity places. Bit 1: it comes after the boundary.
        shared_marks: Delay = Clocks(shared - 1).of(2),
        /// In line order, so that multiplying by x^P is a shift towards bit 0.
        remainder: Reg = space.width(),
        feedback: Feedback =
            Feedback::new(matrix(overflow, parity + parallel - overflow), symbol_bits),
        shifted: Bus = space.width(),
        let split = code.message_length() % parallel * symbol_bits;
        /// Parity that has left the remainder but belongs to the next word.
        spill: Reg = split.max(1),
        waiting_message: Delay = Clocks(shared).of(width),
        summed_valid: Flag,
        summed_first: Flag,
        summed_marks: Reg = 2,
        word: Bus = width,
        mask: MaskSequence = MaskSequence::new(codec),
        boundary: usize = codec.frame_words() - parity_words,
        /// The message bits of the boundary word.
        split: usize = split,
        /// The bits that a word pushes out of the remainder.
        overflow: usize = overflow * symbol_bits,
        has_later_words: bool = parity_words > 1,
        pub latency: usize = shared + 2,
    }
}

impl Logic for FecEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = self.sink.first.val();
        self.has_parity.next = self.boundary == 0
            || (!self.counter.first.val()
                && (self.boundary_is_next.val() || self.had_parity.val()));
        self.follows_boundary.next =
            self.has_later_words && !self.counter.first.val() && self.had_parity.val();
        comment!("Step 1: zero the parity places.");
        self.message.next = self.sink.data.val();
        if self.has_parity.val() {
            self.message[self.split..].next = 0.into();
        }
        if self.follows_boundary.val() {
            self.message[..self.split].next = 0.into();
        }
        if self.sink.valid.val() {
            if self.counter.first.val() {
                self.boundary_is_next.next = self.boundary == 1;
            } else {
                self.boundary_is_next.next =
                    self.boundary > 1 && self.counter.index.val() == self.boundary - 1;
            }
            self.had_parity.next = self.has_parity.val();
            self.is_past_boundary.next = self.follows_boundary.val();
        }

        self.share.x.next = self.message.val();
        self.waiting_message.next = self.message.val();
        self.shared_valid.next = self.sink.valid.val();
        self.first_is_next.next = self.sink.valid.val() && self.counter.first.val();
        self.shared_first.next = !self.rst.val() && self.first_is_next.val();
        self.shared_marks[0].next = self.had_parity.val();
        self.shared_marks[1].next = self.is_past_boundary.val();

        self.feedback.advance.next = self.shared_valid.val();
        self.shifted.next = self.remainder[self.overflow..].val();
        self.feedback.addend.next = self.shifted.val() ^ self.share.y.val();
        comment!("Step 2: divide by the generator; past the boundary, only shift.");
        if self.shared_valid.val() {
            self.remainder.next = self.feedback.sum.val();
            if self.has_later_words {
                self.spill[..self.split].next =
                    self.remainder[self.overflow - self.split..self.overflow].val();
            }
        }
        comment!("Clearing a clock ahead keeps the selects out of the loop.");
        if self.first_is_next.val() {
            self.remainder[self.overflow..].next = 0.into();
        }
        self.feedback.clear.next = self.first_is_next.val()
            || (self.has_later_words && self.shared_valid.val() && self.shared_marks[0].val());
        self.summed_valid.next = !self.rst.val() && self.shared_valid.val();
        self.summed_first.next = !self.rst.val() && self.shared_first.val();
        self.summed_marks.next = self.shared_marks.val();

        if self.has_later_words && self.summed_marks[1].val() {
            self.word[..self.split].next = self.spill[..self.split].val();
        } else {
            self.word[..self.split].next = self.waiting_message[..self.split].val();
        }
        if self.summed_marks[0].val() {
            self.word[self.split..].next =
                self.remainder[..self.message.width() - self.split].val();
        } else {
            self.word[self.split..].next = self.waiting_message[self.split..].val();
        }
        self.mask.valid.next = self.shared_valid.val();
        self.mask.first.next = self.shared_first.val();
        comment!("Step 3: put the parity in its places, and the mask on.");
        self.source.data.next = self.word.val() ^ self.mask.mask.val();
        self.source.valid.next = self.summed_valid.val();
        self.source.first.next = self.summed_first.val();
    }
}
