//! Encoding one character.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::tables::SubBlock;

block! {
    /// Encodes the character D.x.y or K.x.y as the sub-blocks abcdei and fghj. All that does not
    /// depend on the running disparity is looked up a clock before that comes, so the disparity
    /// passes only through XORs.
    pub struct CharacterEncoder() {
        /// y above x.
        pub byte: Bus<In> = 8,
        pub is_control: Wire<In>,
        /// The running disparity, a clock after the character.
        pub is_positive: Wire<In>,
        pub word: Bus<Out> = 10,
        pub leaves_positive: Wire<Out>,
        /// There is no such control character, so the word is K30.7.
        pub is_unknown: Flag<Out>,
        six_table: Lookup = six_table(),
        four_table: Lookup = four_table(),
        x_28: Const = Word::new(5, 28),
        is_k28: Wire,
        is_seven: Wire,
        /// As at negative disparity, with a lowest.
        abcdei: Reg = 6,
        six_inverts_at_positive: Flag,
        six_is_unbalanced: Flag,
        /// As at negative disparity, with f lowest.
        fghj: Reg = 4,
        four_inverts_at_positive: Flag,
        /// Only the balanced sub-blocks of K28 do.
        four_inverts_at_negative: Flag,
        four_is_unbalanced: Flag,
        /// Whether y = 7 takes its alternate form after negative disparity, and after positive.
        takes_alternate: Reg = 2,
        k30_7_abcdei: Const = Word::new(6, SubBlock::six(30, true).bits.into()),
        k30_7_fghj: Const = Word::new(4, SubBlock::four(7).bits.into()),
        /// The disparity between the sub-blocks.
        is_positive_between: Wire,
        inverts_four: Wire,
        is_alternate: Wire,
        pub latency: usize = abcdei.latency(),
    }
}

/// Above a sub-block's bits: whether positive disparity inverts it, and whether it is unbalanced.
fn entry(block: SubBlock, width: usize) -> u64 {
    let marks = u64::from(block.leaves().is_some()) | u64::from(!block.is_balanced()) << 1;
    u64::from(block.bits) | marks << width
}

fn six_table() -> Lookup {
    let summary = "For each x, from bit 0 up: abcdei; positive disparity inverts it; it is \
        unbalanced; D.x.7 takes the alternate form after negative disparity; and after positive; \
        K.x.7 exists.";
    Lookup::new(Title::new("encode_5b6b", summary), 5, 11, |x| {
        let special = [&[17, 18, 20][..], &[11, 13, 14], &[23, 27, 29, 30]];
        let marks = special.iter().zip(8..).map(|(xs, bit)| u64::from(xs.contains(&x)) << bit);
        entry(SubBlock::six(x as u8, false), 6) | marks.sum::<u64>()
    })
}

fn four_table() -> Lookup {
    let summary =
        "For each y, from bit 0 up: fghj; positive disparity inverts it; it is unbalanced.";
    Lookup::new(Title::new("encode_3b4b", summary), 3, 6, |y| entry(SubBlock::four(y as u8), 4))
}

impl Logic for CharacterEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up both sub-blocks. K28 is D28 with i set.");
        self.six_table.key.next = self.byte[..5].val();
        self.four_table.key.next = self.byte[5..].val();
        self.is_k28.next = self.is_control.val() && self.byte[..5].val() == self.x_28.val();
        self.is_seven.next = self.byte[5..].val().all();
        self.abcdei.next = self.six_table.value[..6].val();
        self.six_inverts_at_positive.next = self.six_table.value[6].val();
        self.six_is_unbalanced.next = self.six_table.value[7].val();
        if self.is_k28.val() {
            self.abcdei[5].next = true;
            self.six_inverts_at_positive.next = true;
            self.six_is_unbalanced.next = true;
        }
        self.fghj.next = self.four_table.value[..4].val();
        self.four_inverts_at_positive.next = self.four_table.value[4].val();
        self.four_inverts_at_negative.next = self.is_k28.val() && !self.four_table.value[4].val();
        self.four_is_unbalanced.next = self.four_table.value[5].val();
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
            self.abcdei.next = self.k30_7_abcdei.val();
            self.six_inverts_at_positive.next = true;
            self.six_is_unbalanced.next = true;
            self.fghj.next = self.k30_7_fghj.val();
            self.four_inverts_at_positive.next = true;
            self.four_is_unbalanced.next = true;
            self.takes_alternate.next = 0b11.into();
        }

        comment!("Step 2: apply the disparity. The alternate form of y = 7 differs in f and j.");
        self.is_positive_between.next = self.is_positive.val() != self.six_is_unbalanced.val();
        self.leaves_positive.next = self.is_positive_between.val() != self.four_is_unbalanced.val();
        for i in 0..6usize {
            self.word[i].next = self.abcdei[i].val()
                != (self.is_positive.val() && self.six_inverts_at_positive.val());
        }
        if self.is_positive_between.val() {
            self.inverts_four.next = self.four_inverts_at_positive.val();
            self.is_alternate.next = self.takes_alternate[1].val();
        } else {
            self.inverts_four.next = self.four_inverts_at_negative.val();
            self.is_alternate.next = self.takes_alternate[0].val();
        }
        for i in 0..4usize {
            self.word[6 + i].next = (self.fghj[i].val() != self.inverts_four.val())
                != ((i == 0 || i == 3) && self.is_alternate.val());
        }
    }
}
