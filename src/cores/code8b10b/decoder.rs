//! The 8b/10b decoder, for aligned words.

use super::character_decoder::CharacterDecoder;
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;

block! {
    /// Decodes aligned words of 8b/10b. One with a code or disparity error gives K30.7.
    pub struct Decoder8b10b(characters: usize) {
        pub sink: Stream<In> = Shape::lanes(characters, 10),
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(characters, 8)).ctrl(characters).error().registered(),
        pub out_violations: Reg<Out> = characters,
        coder: Vec<CharacterDecoder> = (0..characters).map(|_| CharacterDecoder::new()),
        looked_up: Stream = Layout::marks().delayed(beside(&coder[0])),
        /// The running disparity.
        is_positive: Flag,
        violations: Bus = characters,
        k30_7: Const = Word::new(8, Character::ERROR.byte.into()),
        pub latency: usize = Self::LATENCY,
    }
}

impl Decoder8b10b {
    pub const LATENCY: usize = 2;
}

impl Logic for Decoder8b10b {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up each word.");
        for i in 0..self.coder.len() {
            self.coder[i].word.next = self.sink.data[Lane(i)].val();
        }
        Marks::join(&mut self.sink, &mut self.looked_up);

        comment!("Step 2: pass the running disparity from each word to the next.");
        self.coder[0].is_positive.next = self.is_positive.val();
        for i in 1..self.coder.len() {
            self.coder[i].is_positive.next = self.coder[i - 1].leaves_positive.val();
        }
        if self.rst.val() {
            self.is_positive.next = false;
        } else if self.looked_up.valid.val() {
            self.is_positive.next = self.coder[self.violations.width() - 1].leaves_positive.val();
        }

        comment!("Step 3: put K30.7 in place of each invalid word.");
        for i in 0..self.coder.len() {
            self.violations[i].next = self.coder[i].is_invalid.val();
            self.source.ctrl[i].next = self.coder[i].is_control.val() || self.violations[i].val();
            if self.violations[i].val() {
                self.source.data[Lane(i)].next = self.k30_7.val();
            } else {
                self.source.data[Lane(i)].next = self.coder[i].byte.val();
            }
        }
        if self.rst.val() || !self.looked_up.valid.val() {
            self.out_violations.next = 0.into();
        } else {
            self.out_violations.next = self.violations.val();
        }
        Marks::join(&mut self.looked_up, &mut self.source);
        self.source.error.next = self.looked_up.valid.val() && self.violations.val().any();
    }
}
