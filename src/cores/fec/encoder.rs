//! `fec-enc`.
//!
//! The *boundary* is the first word with a parity place. With those places zeroed and the input
//! multiplied by a suitable power of x, the remainder is the parity just as that word has gone in,
//! wherever in it the message ends. The remainder then shifts out of its own register.

use super::check_space::CheckSpace;
use super::feedback::{DividerFeedback, Divisor};
use super::masking::MaskSequence;
use super::options::Codec;
use crate::cores::common::FrameCounter;
use crate::hdl::parts::{Title, XorPipe};
use crate::hdl::prelude::*;

block! {
    /// Fills in a frame's parity, which is the remainder of its message modulo the generator, and
    /// masks the frame. The boundary is the first word that has a parity place.
    pub struct FecEncoder(codec: &Codec) {
        let (code, parallel, width) = (&codec.code, codec.parallel, codec.word_bits());
        pub sink: Stream<In> = Layout::data(width).first(),
        pub source: Stream<Out> = sink.layout().registered(),

        counter: FrameCounter = FrameCounter::new(codec.frame_words()),
        let parity_words = code.parity_length().div_ceil(parallel);
        boundary: usize = codec.frame_words() - parity_words,
        /// The message bits of the boundary word.
        split: usize = code.message_length() % parallel * code.symbol_bits(),
        has_later_words: bool = parity_words > 1,
        before_boundary: Const = Word::new(counter.index.width(), boundary.max(1) as u64 - 1),
        boundary_is_next: Flag,
        /// The input word is the boundary, or comes after it.
        has_parity: Wire,
        is_past_boundary: Wire,
        /// The input word, with its parity places zeroed.
        message: Reg = width,
        message_has_parity: Flag,
        message_is_past_boundary: Flag,

        let space = CheckSpace::new(code, None, code.parity_length() + parallel);
        /// What a word adds to the remainder.
        share: XorPipe = word_remainder(codec, &space, (parity_words - 1) * parallel),
        /// The marks of the word whose share comes in the next clock.
        ahead: Stream = Layout::marks().first().delayed(beside(&share)),
        /// The marks of the word whose share is being added.
        dividing: Stream = ahead.layout().registered(),
        dividing_has_parity: BitDelay = beside(&share),
        dividing_is_past_boundary: BitDelay = beside(&share),
        let overflow = parallel.min(code.parity_length());
        /// The bits that a word pushes out of the remainder.
        overflow_bits: usize = overflow * code.symbol_bits(),
        shifted: Bus = space.width(),
        feedback: DividerFeedback = DividerFeedback::new(
            space.remainders(overflow, code.parity_length() + parallel - overflow),
            Divisor { code, interleave: 1, is_masked: false },
        ),
        /// In line order, so that multiplying by a power of x is a shift towards bit 0.
        remainder: Reg = space.width(),
        /// Parity that has left the remainder but belongs to the next word.
        spill: Reg = split.max(1),

        /// The marks of the word whose share is in the remainder.
        divided: Stream = dividing.layout().registered(),
        divided_has_parity: Flag,
        divided_is_past_boundary: Flag,
        divided_message: Delay = beside((&share, &divided)).of(width),
        codeword: Bus = width,
        mask: Option<MaskSequence> = MaskSequence::if_masked(codec),
        pub latency: usize = (&ahead, &dividing, &divided, &source).latency(),
    }
}

fn word_remainder(codec: &Codec, space: &CheckSpace, power: usize) -> XorPipe {
    let summary = format!("For a word w(x) times x^{power}, {}.", space.meaning());
    let matrix = space.remainders(codec.parallel, power);
    XorPipe::new(Title::new("word_remainder", summary), [matrix])
}

impl Logic for FecEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the parity places, and zero them.");
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = self.sink.first.val();
        self.has_parity.next = self.boundary == 0
            || (!self.counter.first.val()
                && (self.boundary_is_next.val() || self.message_has_parity.val()));
        self.is_past_boundary.next =
            self.has_later_words && !self.counter.first.val() && self.message_has_parity.val();
        self.message.next = self.sink.data.val();
        if self.has_parity.val() {
            self.message[self.split..].next = 0.into();
        }
        if self.is_past_boundary.val() {
            self.message[..self.split].next = 0.into();
        }
        if self.sink.valid.val() {
            if self.counter.first.val() {
                self.boundary_is_next.next = self.boundary == 1;
            } else {
                self.boundary_is_next.next =
                    self.boundary > 1 && self.counter.index.val() == self.before_boundary.val();
            }
            self.message_has_parity.next = self.has_parity.val();
            self.message_is_past_boundary.next = self.is_past_boundary.val();
        }

        comment!("Step 2: work out the word's share of the remainder.");
        self.share.x.next = self.message.val();
        self.ahead.valid.next = self.sink.valid.val();
        self.ahead.first.next = self.sink.valid.val() && self.counter.first.val();
        Stream::join(&mut self.ahead, &mut self.dividing);
        self.dividing_has_parity.next = self.message_has_parity.val();
        self.dividing_is_past_boundary.next = self.message_is_past_boundary.val();

        comment!("Step 3: divide by the generator; past the boundary, only shift.");
        self.shifted.next = self.remainder[self.overflow_bits..].val();
        self.feedback.advance.next = self.dividing.valid.val();
        self.feedback.clear.next = self.ahead.first.val()
            || (self.has_later_words
                && self.dividing.valid.val()
                && self.dividing_has_parity.val());
        self.feedback.addend.next = self.shifted.val() ^ self.share.y.val();
        if self.dividing.valid.val() {
            self.remainder.next = self.feedback.sum.val();
            if self.has_later_words {
                self.spill[..self.split].next =
                    self.remainder[self.overflow_bits - self.split..self.overflow_bits].val();
            }
        }
        if self.ahead.first.val() {
            comment!("Clearing a clock ahead keeps the selects out of the loop.");
            self.remainder[self.overflow_bits..].next = 0.into();
        }
        Stream::join(&mut self.dividing, &mut self.divided);
        self.divided_has_parity.next = self.dividing_has_parity.val();
        self.divided_is_past_boundary.next = self.dividing_is_past_boundary.val();
        self.divided_message.next = self.message.val();

        comment!("Step 4: put the parity in its places.");
        if self.has_later_words && self.divided_is_past_boundary.val() {
            self.codeword[..self.split].next = self.spill[..self.split].val();
        } else {
            self.codeword[..self.split].next = self.divided_message[..self.split].val();
        }
        if self.divided_has_parity.val() {
            self.codeword[self.split..].next =
                self.remainder[..self.message.width() - self.split].val();
        } else {
            self.codeword[self.split..].next = self.divided_message[self.split..].val();
        }

        comment!("Step 5: send the word on, under the mask if there is one.");
        Marks::join(&mut self.divided, &mut self.source);
        if self.mask.is_some {
            Stream::join(&mut self.dividing, &mut self.mask.sink);
            self.source.data.next = self.codeword.val() ^ self.mask.bits.val();
        } else {
            self.source.data.next = self.codeword.val();
        }
    }
}
