//! `8b10b-enc`. The first step looks up all that does not depend on the disparity, so the second
//! is only a chain of XORs.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::tables::SubBlock;
use crate::model::code8b10b::{self as model, Character};

/// Above a sub-block's bits: whether positive disparity inverts it, and whether it is unbalanced.
fn plan(block: SubBlock, width: usize) -> u64 {
    let marks = u64::from(block.leaves().is_some()) | u64::from(!block.is_balanced()) << 1;
    u64::from(block.bits) | marks << width
}

block! {
    /// Characters to words, from negative disparity on.
    pub struct Encoder8b10b(characters: usize) {
        pub sink: Stream<In> = Layout::data(Shape::lanes(characters, 8)).ctrl(characters),
        pub source: Stream<Out> = Layout::data(Shape::lanes(characters, 10)).error().registered(),
        coder: Vec<CharacterEncoder> = (0..characters).map(|_| CharacterEncoder::new()),
        planned: Flag,
        let byte = |character: Character| Word::new(8, character.byte.into());
        let word = |character, is_positive| {
            Word::new(10, model::Encoder { is_positive }.encode(character).into())
        };
        is_positive: Flag,
        unknown: Bus = characters,
        follows_comma: Flag,
        ends_idle: Flag,
        comma: Const = byte(Character::COMMA),
        idle_end: Const = byte(Character::IDLE_END),
        idle_end_word: Const = word(Character::IDLE_END, true),
        mending_idle_end: Const = byte(Character::MENDING_IDLE_END),
        mending_idle_end_word: Const = word(Character::MENDING_IDLE_END, false),
        mends_idles: bool = false,
    }
}

impl Encoder8b10b {
    pub const LATENCY: usize = 2;

    /// One character a clock. Every idle ends at negative disparity, whichever idle came in.
    pub fn mending_idles() -> Self {
        Self { mends_idles: true, ..Self::new(1) }
    }
}

impl Logic for Encoder8b10b {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.coder.len() {
            self.coder[i].byte.next = self.sink.data[Lane(i)].val();
            self.coder[i].is_control.next = self.sink.ctrl[i].val();
            self.unknown[i].next = self.coder[i].is_unknown.val();
            self.source.data[Lane(i)].next = self.coder[i].word.val();
        }
        for i in 0..self.coder.len() {
            if i == 0 {
                self.coder[i].is_positive.next = self.is_positive.val();
            } else {
                self.coder[i].is_positive.next = self.coder[i - 1].leaves_positive.val();
            }
        }
        if self.planned.val() {
            self.is_positive.next = self.coder[self.unknown.width() - 1].leaves_positive.val();
        }
        if self.mends_idles {
            if self.sink.valid.val() {
                self.follows_comma.next =
                    self.sink.ctrl[0].val() && self.sink.data.val() == self.comma.val();
            }
            self.ends_idle.next = self.sink.valid.val()
                && self.follows_comma.val()
                && !self.sink.ctrl[0].val()
                && (self.sink.data.val() == self.mending_idle_end.val()
                    || self.sink.data.val() == self.idle_end.val());
            if self.ends_idle.val() {
                self.is_positive.next = false;
                if self.is_positive.val() {
                    self.source.data.next = self.idle_end_word.val();
                } else {
                    self.source.data.next = self.mending_idle_end_word.val();
                }
            }
            if self.rst.val() {
                self.follows_comma.next = false;
                self.ends_idle.next = false;
            }
        }
        self.planned.next = !self.rst.val() && self.sink.valid.val();
        self.source.valid.next = self.planned.val();
        self.source.error.next = self.planned.val() && self.unknown.val().any();
        if self.rst.val() {
            self.is_positive.next = false;
        }
    }
}

block! {
    /// One character of 8b/10b.
    /// The character goes in a clock before the disparity does.
    struct CharacterEncoder() {
        byte: Bus<In> = 8,
        is_control: Wire<In>,
        is_positive: Wire<In>,
        word: Bus<Out> = 10,
        leaves_positive: Wire<Out>,
        is_unknown: Flag<Out>,
        let title =
            Title::new("six_table", "abcdei, how it treats disparity, and where x.7 is special.");
        six_table: Lookup = Lookup::new(title, 5, 11, |x| {
            let special = [&[17, 18, 20][..], &[11, 13, 14], &[23, 27, 29, 30]];
            let marks = special.iter().zip(8..).map(|(xs, bit)| u64::from(xs.contains(&x)) << bit);
            plan(SubBlock::six(x as u8, false), 6) | marks.sum::<u64>()
        }),
        four_table: Lookup = Lookup::new(
            Title::new("four_table", "fghj, and how it treats disparity."),
            3,
            6,
            |y| plan(SubBlock::four(y as u8), 4),
        ),
        is_k28: Wire,
        is_seven: Wire,
        six: Reg = 8,
        four: Reg = 6,
        /// K28's balanced sub-blocks are inverted at negative disparity.
        inverts_four: Flag,
        /// A bit for each disparity between the sub-blocks.
        takes_alternate: Reg = 2,
        between: Wire,
        inverts: Wire,
        swaps: Wire,
        error_six: Const = Word::new(8, plan(SubBlock::six(30, true), 6)),
        error_four: Const = Word::new(6, plan(SubBlock::four(7), 4)),
    }
}

impl Logic for CharacterEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.six_table.key.next = self.byte[..5].val();
        self.four_table.key.next = self.byte[5..].val();
        self.is_k28.next = self.is_control.val() && self.byte[..5].val() == 28;
        self.is_seven.next = self.byte[5..].val().all();
        self.six.next = self.six_table.value[..8].val();
        self.four.next = self.four_table.value.val();
        if self.is_k28.val() {
            self.six[5..].next = 7.into();
        }
        self.inverts_four.next = self.is_k28.val() && !self.four_table.value[4].val();
        for i in 0..2usize {
            self.takes_alternate[i].next =
                self.is_seven.val() && (self.is_control.val() || self.six_table.value[8 + i].val());
        }
        self.is_unknown.next = false;
        if self.is_control.val()
            && !self.is_k28.val()
            && !(self.is_seven.val() && self.six_table.value[10].val())
        {
            self.is_unknown.next = true;
            self.six.next = self.error_six.val();
            self.four.next = self.error_four.val();
            self.takes_alternate.next = 3.into();
        }

        self.between.next = self.is_positive.val() != self.six[7].val();
        self.leaves_positive.next = self.between.val() != self.four[5].val();
        for i in 0..6usize {
            self.word[i].next = self.six[i].val() != (self.is_positive.val() && self.six[6].val());
        }
        if self.between.val() {
            self.inverts.next = self.four[4].val();
            self.swaps.next = self.takes_alternate[1].val();
        } else {
            self.inverts.next = self.inverts_four.val();
            self.swaps.next = self.takes_alternate[0].val();
        }
        comment!("The alternate form of y = 7 differs in f and j.");
        for i in 0..4usize {
            self.word[6 + i].next = (self.four[i].val() != self.inverts.val())
                != ((i == 0 || i == 3) && self.swaps.val());
        }
    }
}
