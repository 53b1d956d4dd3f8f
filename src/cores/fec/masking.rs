//! The mask, a word at a time.

use super::options::Codec;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::fec::Mask;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};

block! {
    /// The pseudo-noise sequence that is XORed onto a frame. It starts afresh with each frame, and
    /// obeys the recurrence of the 64b/66b scrambler.
    pub struct MaskSequence(codec: &Codec) {
        pub sink: Stream<In> = Layout::marks().first(),
        let width = codec.word_bits();
        /// The mask of the word that was marked a clock ago.
        pub bits: Bus<Out> = width,
        let window_bits = width.max(FAR_TAP);
        /// The start of the sequence.
        seed: Const =
            Word::from_bits(codec.mask.sequence(codec.code.frame_bits()).take(window_bits)),
        /// The sequence from the present word on.
        window: Reg = window_bits,
        following: XorMatrix = mask_step(width),
        kept_bits: usize = window_bits - width,
    }
}

impl MaskSequence {
    pub fn if_masked(codec: &Codec) -> Option<Self> {
        (codec.mask.kind == Mask::Pn).then(|| Self::new(codec))
    }
}

fn mask_step(width: usize) -> XorMatrix {
    let summary = format!(
        "The next {width} bits of the mask from its last {FAR_TAP}, by \
         m(i) = m(i - {NEAR_TAP}) + m(i - {FAR_TAP})."
    );
    let (matrix, _) = Matrix::recurrence([NEAR_TAP, FAR_TAP], width);
    XorMatrix::new(Title::new("mask_step", summary), matrix)
}

impl Logic for MaskSequence {
    #[hdl_gen]
    fn update(&mut self) {
        self.following.x.next = self.window[self.window.width() - self.following.x.width()..].val();
        if self.sink.valid.val() && self.sink.first.val() {
            self.window.next = self.seed.val();
        } else if self.sink.valid.val() {
            self.window[..self.kept_bits].next = self.window[self.bits.width()..].val();
            self.window[self.kept_bits..].next = self.following.y.val();
        }
        self.bits.next = self.window[..self.bits.width()].val();
    }
}
