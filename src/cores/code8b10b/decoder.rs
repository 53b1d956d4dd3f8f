//! The 8b/10b decoder, for aligned words. Each sub-block is judged alone, for both disparities;
//! only the two forms of y = 7 tie them together.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::tables::SubBlock;

/// From bit 0 up: whether a sub-block is wrong at negative and at positive disparity, whether it
/// leaves each of the two, and its value.
fn reading(received: SubBlock, table: &[(u64, SubBlock)]) -> u64 {
    let value_at = |is_positive| {
        table.iter().find(|entry| entry.1.at(is_positive) == received).map(|entry| entry.0)
    };
    let (negative, positive, leaves) = (value_at(false), value_at(true), received.leaves());
    let marks =
        [negative.is_none(), positive.is_none(), leaves == Some(false), leaves == Some(true)];
    Word::from_bits(marks).field(0, 4) | negative.or(positive).unwrap_or(0) << 4
}

block! {
    /// Words to characters; a code or disparity error gives K30.7.
    pub struct Decoder8b10b(characters: usize) {
        pub sink: Stream<In> = Shape::lanes(characters, 10),
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(characters, 8)).ctrl(characters).error().registered(),
        pub out_violations: Reg<Out> = characters,
        coder: Vec<CharacterDecoder> = (0..characters).map(|_| CharacterDecoder::new()),
        is_read: Flag,
        is_positive: Flag,
        violations: Bus = characters,
        error: Const = Word::new(8, Character::ERROR.byte.into()),
    }
}

impl Decoder8b10b {
    pub const LATENCY: usize = 2;
}

impl Logic for Decoder8b10b {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.coder.len() {
            self.coder[i].word.next = self.sink.data[Lane(i)].val();
            if i == 0 {
                self.coder[i].is_positive.next = self.is_positive.val();
            } else {
                self.coder[i].is_positive.next = self.coder[i - 1].leaves_positive.val();
            }
        }
        for i in 0..self.coder.len() {
            self.violations[i].next = self.coder[i].is_invalid.val();
            self.source.ctrl[i].next = self.coder[i].is_control.val() || self.violations[i].val();
            if self.violations[i].val() {
                self.source.data[Lane(i)].next = self.error.val();
            } else {
                self.source.data[Lane(i)].next = self.coder[i].byte.val();
            }
        }
        if self.rst.val() {
            self.is_positive.next = false;
        } else if self.is_read.val() {
            self.is_positive.next = self.coder[self.violations.width() - 1].leaves_positive.val();
        }
        if self.rst.val() || !self.is_read.val() {
            self.out_violations.next = 0.into();
        } else {
            self.out_violations.next = self.violations.val();
        }
        self.is_read.next = !self.rst.val() && self.sink.valid.val();
        self.source.valid.next = self.is_read.val();
        self.source.error.next = self.is_read.val() && self.violations.val().any();
    }
}

block! {
    /// One word of 8b/10b.
    /// The word goes in a clock before the disparity does.
    struct CharacterDecoder() {
        word: Bus<In> = 10,
        is_positive: Wire<In>,
        byte: Bus<Out> = 8,
        is_control: Flag<Out>,
        is_invalid: Wire<Out>,
        leaves_positive: Wire<Out>,
        let k28 = SubBlock::six(28, true);
        let sixes =
            Vec::from_iter((0..32).map(|x| (x.into(), SubBlock::six(x, false))).chain([(28, k28)]));
        let fours = (0..8).map(|y| (y.into(), SubBlock::four(y)));
        let fours = Vec::from_iter(fours.chain([(7, SubBlock::ALTERNATE_SEVEN)]));
        let is_form_of = |received: SubBlock, block: SubBlock| {
            u64::from(received == block || received == block.at(true))
        };
        let title = Title::new(
            "six_reading",
            "What abcdei needs and leaves, its x, and if it may begin a Kx.7.",
        );
        six_table: Lookup = Lookup::new(title, 6, 11, |bits| {
            let received = SubBlock::received(bits as u16, 6);
            let controls = [23, 27, 29, 30].map(|x| is_form_of(received, SubBlock::six(x, true)));
            reading(received, &sixes)
                | is_form_of(received, k28) << 9
                | controls.iter().sum::<u64>() << 10
        }),
        let title = Title::new(
            "four_reading",
            "What fghj needs and leaves, its y, and which form of 7 it is.",
        );
        four_table: Lookup = Lookup::new(title, 4, 9, |bits| {
            let received = SubBlock::received(bits as u16, 4);
            reading(received, &fours)
                | is_form_of(received, SubBlock::four(7)) << 7
                | is_form_of(received, SubBlock::ALTERNATE_SEVEN) << 8
        }),
        is_k28: Wire,
        may_be_control: Wire,
        /// e and i are equal, and f is their opposite.
        breaks_run: Wire,
        six: Reg = 9,
        four: Reg = 7,
        has_wrong_seven: Flag,
        between: Wire,
    }
}

impl Logic for CharacterDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.six_table.key.next = self.word[..6].val();
        self.four_table.key.next = self.word[6..].val();
        self.is_k28.next = self.six_table.value[9].val();
        self.may_be_control.next = self.is_k28.val() || self.six_table.value[10].val();
        self.breaks_run.next = self.word[4..7].val() == 3 || self.word[4..7].val() == 4;
        self.six.next = self.six_table.value[..9].val();
        self.four.next = self.four_table.value[..7].val();
        comment!("After 110000, which only K28 has, the balanced sub-blocks are inverted.");
        if self.word[2..6].val() == 0 && self.four_table.value[2..4].val() == 0 {
            self.four[4..].next = !self.four_table.value[4..7].val();
        }
        self.is_control.next =
            self.is_k28.val() || (self.may_be_control.val() && self.four_table.value[8].val());
        self.has_wrong_seven.next = (self.four_table.value[7].val()
            && (self.is_k28.val() || self.word[4..7].val() == 0 || self.word[4..7].val() == 7))
            || (self.four_table.value[8].val()
                && !self.may_be_control.val()
                && !self.breaks_run.val());

        self.byte[..5].next = self.six[4..].val();
        self.byte[5..].next = self.four[4..].val();
        self.between.next = self.six[3].val() || (self.is_positive.val() && !self.six[2].val());
        self.leaves_positive.next =
            self.four[3].val() || (self.between.val() && !self.four[2].val());
        self.is_invalid.next = self.has_wrong_seven.val()
            || (self.six[0].val() && !self.is_positive.val())
            || (self.six[1].val() && self.is_positive.val())
            || (self.four[0].val() && !self.between.val())
            || (self.four[1].val() && self.between.val());
    }
}
