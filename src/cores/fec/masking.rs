//! The mask, a word at a time.

use super::options::Codec;
use crate::hdl::parts::XorMatrix;
use crate::hdl::parts::{Matrix, Title};
use crate::hdl::prelude::*;
use crate::model::fec::Mask;
use crate::model::scrambler::FAR_TAP;
use crate::model::scrambler::NEAR_TAP;

block! {
    /// What is XORed onto each word of a frame.
    /// Gives each valid word's part of the mask one clock later. The sequence obeys the recurrence of
    /// the 64b/66b scrambler.
    pub struct MaskSequence(codec: &Codec) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        let (width, is_masked) = (codec.word_bits(), codec.mask == Mask::Pn);
        pub mask: Bus<Out> = width,
        let window_bits = width.max(FAR_TAP);
        /// The sequence from the present word on.
        window: Reg = window_bits,
        following: Option<XorMatrix> = is_masked.then(|| {
            XorMatrix::new(Title::todo(), Matrix::recurrence([NEAR_TAP, FAR_TAP], width).0)
        }),
        start: Const =
            Word::from_bits(codec.mask.sequence(codec.code.frame_bits()).take(window_bits)),
        kept_bits: usize = window_bits - width,
        is_masked: bool = is_masked,
    }
}

impl Logic for MaskSequence {
    #[hdl_gen]
    fn update(&mut self) {
        if self.following.is_some {
            self.following.x.next =
                self.window[self.window.width() - self.following.x.width()..].val();
            if self.valid.val() && self.first.val() {
                self.window.next = self.start.val();
            } else if self.valid.val() {
                self.window[..self.kept_bits].next = self.window[self.mask.width()..].val();
                self.window[self.kept_bits..].next = self.following.y.val();
            }
            self.mask.next = self.window[..self.mask.width()].val();
        }
        if !self.is_masked {
            self.mask.next = 0.into();
        }
    }
}
