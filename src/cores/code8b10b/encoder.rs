//! `8b10b-enc`. The first step looks up all that does not depend on the disparity, so the second
//! is only a chain of XORs.

use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;
use crate::model::code8b10b::tables::SubBlock;
use crate::model::code8b10b::{self as model, Character};

/// Above a sub-block's bits: whether positive disparity inverts it, and whether it is unbalanced.
fn plan(block: SubBlock, width: usize) -> u64 {
    let marks = u64::from(block.leaves().is_some()) | u64::from(!block.is_balanced()) << 1;
    u64::from(block.bits) | marks << width
}

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_ctrl: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_error: Flag<Out>,
    coder: Vec<CharacterEncoder>,
    planned: Flag,
    is_positive: Flag,
    unknown: Bus,
    follows_comma: Flag,
    ends_idle: Flag,
    comma: Const,
    idle_end: Const,
    idle_end_word: Const,
    mending_idle_end: Const,
    mending_idle_end_word: Const,
    mends_idles: Switch,
}

top_level!(Encoder: rst, in_valid, in_data, in_ctrl => out_valid, out_data, out_error);

impl Encoder {
    pub const LATENCY: usize = 2;

    pub fn new(characters: usize) -> Self {
        let byte = |character: Character| Const::new(Word::new(8, character.byte.into()));
        let word = |character, is_positive| {
            Const::new(Word::new(10, model::Encoder { is_positive }.encode(character).into()))
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(characters, 8),
            in_ctrl: Bus::new(characters),
            out_valid: Flag::new(),
            out_data: Reg::lanes(characters, 10),
            out_error: Flag::new(),
            coder: (0..characters).map(|_| CharacterEncoder::new()).collect(),
            planned: Flag::new(),
            is_positive: Flag::new(),
            unknown: Bus::new(characters),
            follows_comma: Flag::new(),
            ends_idle: Flag::new(),
            comma: byte(Character::COMMA),
            idle_end: byte(Character::IDLE_END),
            idle_end_word: word(Character::IDLE_END, true),
            mending_idle_end: byte(Character::MENDING_IDLE_END),
            mending_idle_end_word: word(Character::MENDING_IDLE_END, false),
            mends_idles: Switch::new(false),
        }
    }

    /// One character a clock. Every idle ends at negative disparity, whichever idle came in.
    pub fn mending_idles() -> Self {
        Self { mends_idles: Switch::new(true), ..Self::new(1) }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("encoder_8b10b: Characters to words, from negative disparity on.");
        clock!(self, clock, out_valid, out_data, out_error, planned, is_positive);
        clock!(self, clock, follows_comma, ends_idle);
        for i in 0..self.coder.len() {
            clock!(self, clock, coder[i]);
            self.coder[i].byte.next = self.in_data[Lane(i)].val();
            self.coder[i].is_control.next = self.in_ctrl[i].val();
            self.unknown[i].next = self.coder[i].is_unknown.val();
            self.out_data[Lane(i)].next = self.coder[i].word.val();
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
        if self.mends_idles.val() {
            if self.in_valid.val() {
                self.follows_comma.next =
                    self.in_ctrl[0].val() && self.in_data.val() == self.comma.val();
            }
            self.ends_idle.next = self.in_valid.val()
                && self.follows_comma.val()
                && !self.in_ctrl[0].val()
                && (self.in_data.val() == self.mending_idle_end.val()
                    || self.in_data.val() == self.idle_end.val());
            if self.ends_idle.val() {
                self.is_positive.next = false;
                if self.is_positive.val() {
                    self.out_data.next = self.idle_end_word.val();
                } else {
                    self.out_data.next = self.mending_idle_end_word.val();
                }
            }
            if self.rst.val() {
                self.follows_comma.next = false;
                self.ends_idle.next = false;
            }
        }
        self.planned.next = !self.rst.val() && self.in_valid.val();
        self.out_valid.next = !self.rst.val() && self.planned.val();
        self.out_error.next = !self.rst.val() && self.planned.val() && self.unknown.val().any();
        if self.rst.val() {
            self.is_positive.next = false;
        }
    }
}

/// The character goes in a clock before the disparity does.
#[derive(LogicBlock)]
struct CharacterEncoder {
    clock: ClockIn,
    byte: Bus<In>,
    is_control: Wire<In>,
    is_positive: Wire<In>,
    word: Bus<Out>,
    leaves_positive: Wire<Out>,
    is_unknown: Flag<Out>,
    six_table: Lookup,
    four_table: Lookup,
    is_k28: Wire,
    is_seven: Wire,
    six: Reg,
    four: Reg,
    /// K28's balanced sub-blocks are inverted at negative disparity.
    inverts_four: Flag,
    /// A bit for each disparity between the sub-blocks.
    takes_alternate: Reg,
    between: Wire,
    inverts: Wire,
    swaps: Wire,
    error_six: Const,
    error_four: Const,
}

impl CharacterEncoder {
    fn new() -> Self {
        let title = "six_table: abcdei, how it treats disparity, and where x.7 is special.";
        let six_table = Lookup::new(title, 5, 11, |x| {
            let special = [&[17, 18, 20][..], &[11, 13, 14], &[23, 27, 29, 30]];
            let marks = special.iter().zip(8..).map(|(xs, bit)| u64::from(xs.contains(&x)) << bit);
            plan(SubBlock::six(x as u8, false), 6) | marks.sum::<u64>()
        });
        Self {
            clock: ClockIn::new(),
            byte: Bus::new(8),
            is_control: Wire::new(),
            is_positive: Wire::new(),
            word: Bus::new(10),
            leaves_positive: Wire::new(),
            is_unknown: Flag::new(),
            six_table,
            four_table: Lookup::new("four_table: fghj, and how it treats disparity.", 3, 6, |y| {
                plan(SubBlock::four(y as u8), 4)
            }),
            is_k28: Wire::new(),
            is_seven: Wire::new(),
            six: Reg::new(8),
            four: Reg::new(6),
            inverts_four: Flag::new(),
            takes_alternate: Reg::new(2),
            between: Wire::new(),
            inverts: Wire::new(),
            swaps: Wire::new(),
            error_six: Const::new(Word::new(8, plan(SubBlock::six(30, true), 6))),
            error_four: Const::new(Word::new(6, plan(SubBlock::four(7), 4))),
        }
    }
}

impl Logic for CharacterEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("character_encoder: One character of 8b/10b.");
        clock!(self, clock, is_unknown, six, four, inverts_four, takes_alternate);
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
