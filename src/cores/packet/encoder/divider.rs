//! Dividing a message by the generator.

use crate::cores::fec::check_space::CheckSpace;
use crate::cores::fec::feedback::{DividerFeedback, Divisor};
use crate::cores::packet::line_order::KeepSpread;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::prelude::*;

/// Whether no codeword has two symbols in a word. The overflow is then the quotient.
pub fn overflow_is_quotient(codec: &PacketCodec) -> bool {
    codec.places() <= codec.format.interleave()
}

block! {
    /// Long division by the generator, a word at a time. The overflow is a word of the message plus
    /// what it meets of the remainder so far.
    pub struct Divider(codec: &PacketCodec, space: &CheckSpace) {
        let (width, interleave) = (codec.word_bits(), codec.format.interleave());
        /// With the lanes of the message on `in_ctrl`; the others are zero.
        pub sink: Stream<In> = Layout::data(width).ctrl(codec.lanes).last(),
        /// The block itself if a multiplier is not needed, and otherwise the overflow.
        pub source: Stream<Out> = Layout::data(width).marks_delayed(Clocks(1)),
        let mut matrix = space.remainders(codec.places(), interleave * codec.code().parity_length());
        matrix.rows.resize(space.width().max(width), Vec::new());
        /// In line order. Its first word has already overflowed.
        remainder: Reg = matrix.rows.len(),
        addend: Bus = &remainder,
        let is_masked = overflow_is_quotient(codec);
        message_bits: Option<KeepSpread> =
            is_masked.then(|| KeepSpread::new(codec.lanes, codec.format.symbol_bits())),
        feedback: DividerFeedback =
            DividerFeedback::new(matrix, Divisor { code: codec.code(), interleave, is_masked }),
        clears: Wire,
        width: usize = width,
        pub latency: usize = source.latency(),
    }
}

impl Logic for Divider {
    #[hdl_gen]
    fn update(&mut self) {
        self.addend.next = self.remainder[self.width..].val();
        self.addend[..self.width].next = self.addend[..self.width].val() ^ self.sink.data.val();
        self.clears.next = self.rst.val() || (self.sink.valid.val() && self.sink.last.val());
        self.feedback.addend.next = self.addend.val();
        self.feedback.advance.next = self.sink.valid.val();
        self.feedback.clear.next = self.clears.val();
        if self.clears.val() {
            self.remainder[self.width..].next = 0.into();
        } else if self.sink.valid.val() {
            self.remainder[self.width..].next = self.feedback.sum[self.width..].val();
        }
        if self.message_bits.is_some {
            comment!("Past the message nothing is fed back, so the remainder shifts out.");
            self.message_bits.keep.next = self.sink.ctrl.val();
            self.feedback.kept_bits.next = self.message_bits.spread.val();
            self.remainder[..self.width].next = self.sink.data.val()
                | (self.feedback.sum[..self.width].val() & !self.message_bits.spread.val());
        } else {
            self.remainder[..self.width].next = self.feedback.sum[..self.width].val();
        }
        self.source.valid.next = self.sink.valid.val();
        self.source.data.next = self.remainder[..self.width].val();
    }
}
