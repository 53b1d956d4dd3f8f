//! The mask, a word at a time.

use super::options::Codec;
use crate::hdl::parts::Matrix;
use crate::hdl::parts::XorMatrix;
use crate::hdl::prelude::*;
use crate::model::fec::Mask;
use crate::model::scrambler::FAR_TAP;
use crate::model::scrambler::NEAR_TAP;

/// Gives each valid word's part of the mask one clock later. The sequence obeys the recurrence of
/// the 64b/66b scrambler.
#[derive(LogicBlock)]
pub struct MaskSequence {
    pub clock: ClockIn,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub mask: Bus<Out>,
    /// The sequence from the present word on.
    window: Reg,
    following: Vec<XorMatrix>,
    start: Const,
    kept_bits: Size,
    is_masked: Switch,
}

impl MaskSequence {
    pub fn new(codec: &Codec) -> Self {
        let (width, is_masked) = (codec.word_bits(), codec.mask == Mask::Pn);
        let window = width.max(FAR_TAP);

        Self {
            clock: ClockIn::new(),
            valid: Wire::new(),
            first: Wire::new(),
            mask: Bus::new(width),
            window: Reg::new(window),
            following: Vec::from_iter(
                is_masked.then(|| XorMatrix::new(Matrix::recurrence([NEAR_TAP, FAR_TAP], width).0)),
            ),
            start: Const::new(Word::from_bits(
                codec.mask.sequence(codec.code.frame_bits()).take(window),
            )),
            kept_bits: Size::new(window - width),
            is_masked: Switch::new(is_masked),
        }
    }
}

impl Logic for MaskSequence {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("mask_sequence: What is XORed onto each word of a frame.");
        clock!(self, clock, window);
        for k in 0..self.following.len() {
            self.following[k].x.next =
                self.window[self.window.width() - self.following[k].x.width()..].val();
            if self.valid.val() && self.first.val() {
                self.window.next = self.start.val();
            } else if self.valid.val() {
                self.window[..self.kept_bits.val()].next = self.window[self.mask.width()..].val();
                self.window[self.kept_bits.val()..].next = self.following[k].y.val();
            }
            self.mask.next = self.window[..self.mask.width()].val();
        }
        if !self.is_masked.val() {
            self.mask.next = 0.into();
        }
    }
}
