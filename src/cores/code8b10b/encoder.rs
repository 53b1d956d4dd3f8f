//! `8b10b-enc`.

use super::character_encoder::CharacterEncoder;
use super::idle_detector::IdleDetector;
use crate::hdl::prelude::*;
use crate::model::code8b10b::{self as model, Character};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Idles {
    AsGiven,
    /// Every idle ends at negative disparity, whichever came in. Only for one character a clock.
    Mended,
}

block! {
    /// Encodes characters as words of 8b/10b, from negative disparity on.
    pub struct Encoder8b10b(characters: usize, idles: Idles) {
        pub sink: Stream<In> = Layout::data(Shape::lanes(characters, 8)).ctrl(characters),
        pub source: Stream<Out> = Layout::data(Shape::lanes(characters, 10)).error().registered(),
        coder: Vec<CharacterEncoder> = (0..characters).map(|_| CharacterEncoder::new()),
        idle: Option<IdleDetector> = (idles == Idles::Mended).then(IdleDetector::new),
        looked_up: Stream = Layout::marks().delayed(beside(&coder[0])),
        /// The running disparity.
        is_positive: Flag,
        unknown: Bus = characters,
        d16_2_at_positive: Const = word(Character::IDLE_END, true),
        d5_6_at_negative: Const = word(Character::MENDING_IDLE_END, false),
        pub latency: usize = (&looked_up, &source).latency(),
    }
}

impl Encoder8b10b {
    pub fn mending_idles() -> Self {
        Self::new(1, Idles::Mended)
    }
}

fn word(character: Character, is_positive: bool) -> Word {
    Word::new(10, model::Encoder { is_positive }.encode(character).into())
}

impl Logic for Encoder8b10b {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up each character.");
        for i in 0..self.coder.len() {
            self.coder[i].byte.next = self.sink.data[Lane(i)].val();
            self.coder[i].is_control.next = self.sink.ctrl[i].val();
        }
        if self.idle.is_some {
            Stream::join(&mut self.sink, &mut self.idle.sink);
        }
        Marks::join(&mut self.sink, &mut self.looked_up);

        comment!("Step 2: pass the running disparity from each character to the next.");
        self.coder[0].is_positive.next = self.is_positive.val();
        for i in 1..self.coder.len() {
            self.coder[i].is_positive.next = self.coder[i - 1].leaves_positive.val();
        }
        for i in 0..self.coder.len() {
            self.source.data[Lane(i)].next = self.coder[i].word.val();
            self.unknown[i].next = self.coder[i].is_unknown.val();
        }
        if self.looked_up.valid.val() {
            self.is_positive.next = self.coder[self.unknown.width() - 1].leaves_positive.val();
        }
        if self.idle.is_some && self.idle.ends_idle.val() {
            self.is_positive.next = false;
            if self.is_positive.val() {
                self.source.data.next = self.d16_2_at_positive.val();
            } else {
                self.source.data.next = self.d5_6_at_negative.val();
            }
        }
        if self.rst.val() {
            self.is_positive.next = false;
        }
        Marks::join(&mut self.looked_up, &mut self.source);
        self.source.error.next = self.looked_up.valid.val() && self.unknown.val().any();
    }
}
