//! Decoding one word.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::tables::SubBlock;

block! {
    /// Decodes the word abcdei fghj as the character D.x.y or K.x.y. Each sub-block is judged
    /// alone, for both disparities, a clock before the running disparity comes. Only the two forms
    /// of y = 7 tie them together.
    pub struct CharacterDecoder() {
        /// With a lowest.
        pub word: Bus<In> = 10,
        /// The running disparity, a clock after the word.
        pub is_positive: Wire<In>,
        /// y above x.
        pub byte: Reg<Out> = 8,
        pub is_control: Flag<Out>,
        pub is_invalid: Wire<Out>,
        pub leaves_positive: Wire<Out>,
        six_table: Lookup = six_table(),
        four_table: Lookup = four_table(),
        is_k28: Wire,
        may_be_control: Wire,
        is_primary_seven: Wire,
        is_alternate_seven: Wire,
        /// e, i and f are equal.
        extends_run: Wire,
        /// e and i are equal, and f is their opposite.
        breaks_run: Wire,
        /// In each of these four, bit 0 is for negative disparity and bit 1 for positive.
        six_is_wrong_at: Reg = 2,
        six_leaves: Reg = 2,
        four_is_wrong_at: Reg = 2,
        four_leaves: Reg = 2,
        has_wrong_seven: Flag,
        /// The disparity between the sub-blocks.
        is_positive_between: Wire,
        pub latency: usize = byte.latency(),
    }
}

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

fn is_form_of(received: SubBlock, block: SubBlock) -> bool {
    received == block || received == block.at(true)
}

fn six_table() -> Lookup {
    let summary = "For each abcdei, from bit 0 up: it is wrong at negative disparity; at positive; \
        it leaves negative; positive; x; it is K28; it may begin another K.x.7.";
    let k28 = SubBlock::six(28, true);
    let sixes = (0..32).map(|x| (x.into(), SubBlock::six(x, false)));
    let sixes = Vec::from_iter(sixes.chain([(28, k28)]));
    Lookup::new(Title::new("decode_6b5b", summary), 6, 11, |bits| {
        let received = SubBlock::received(bits as u16, 6);
        let may_be_control =
            [23, 27, 29, 30].into_iter().any(|x| is_form_of(received, SubBlock::six(x, true)));
        reading(received, &sixes)
            | u64::from(is_form_of(received, k28)) << 9
            | u64::from(may_be_control) << 10
    })
}

fn four_table() -> Lookup {
    let summary = "For each fghj, from bit 0 up: it is wrong at negative disparity; at positive; \
        it leaves negative; positive; y; it is the primary form of 7; the alternate form.";
    let fours = (0..8).map(|y| (y.into(), SubBlock::four(y)));
    let fours = Vec::from_iter(fours.chain([(7, SubBlock::ALTERNATE_SEVEN)]));
    Lookup::new(Title::new("decode_4b3b", summary), 4, 9, |bits| {
        let received = SubBlock::received(bits as u16, 4);
        reading(received, &fours)
            | u64::from(is_form_of(received, SubBlock::four(7))) << 7
            | u64::from(is_form_of(received, SubBlock::ALTERNATE_SEVEN)) << 8
    })
}

impl Logic for CharacterDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up both sub-blocks.");
        self.six_table.key.next = self.word[..6].val();
        self.six_is_wrong_at.next = self.six_table.value[..2].val();
        self.six_leaves.next = self.six_table.value[2..4].val();
        self.byte[..5].next = self.six_table.value[4..9].val();
        self.is_k28.next = self.six_table.value[9].val();
        self.may_be_control.next = self.is_k28.val() || self.six_table.value[10].val();
        self.four_table.key.next = self.word[6..].val();
        self.four_is_wrong_at.next = self.four_table.value[..2].val();
        self.four_leaves.next = self.four_table.value[2..4].val();
        self.byte[5..].next = self.four_table.value[4..7].val();
        if self.word[2..6].val() == 0 && self.four_table.value[2..4].val() == 0 {
            comment!("After 110000, which only K28 has, the balanced sub-blocks are inverted.");
            self.byte[5..].next = !self.four_table.value[4..7].val();
        }
        self.is_primary_seven.next = self.four_table.value[7].val();
        self.is_alternate_seven.next = self.four_table.value[8].val();

        comment!("Step 2: the alternate 7 marks a control character, or breaks a run of five.");
        self.extends_run.next = self.word[4..7].val() == 0b000 || self.word[4..7].val() == 0b111;
        self.breaks_run.next = self.word[4..7].val() == 0b011 || self.word[4..7].val() == 0b100;
        self.is_control.next =
            self.is_k28.val() || (self.may_be_control.val() && self.is_alternate_seven.val());
        self.has_wrong_seven.next = (self.is_primary_seven.val()
            && (self.is_k28.val() || self.extends_run.val()))
            || (self.is_alternate_seven.val()
                && !self.may_be_control.val()
                && !self.breaks_run.val());

        comment!("Step 3: a clock later, check the disparity and pass it on.");
        self.is_positive_between.next =
            self.six_leaves[1].val() || (self.is_positive.val() && !self.six_leaves[0].val());
        self.leaves_positive.next = self.four_leaves[1].val()
            || (self.is_positive_between.val() && !self.four_leaves[0].val());
        self.is_invalid.next = self.has_wrong_seven.val()
            || (self.six_is_wrong_at[0].val() && !self.is_positive.val())
            || (self.six_is_wrong_at[1].val() && self.is_positive.val())
            || (self.four_is_wrong_at[0].val() && !self.is_positive_between.val())
            || (self.four_is_wrong_at[1].val() && self.is_positive_between.val());
    }
}
