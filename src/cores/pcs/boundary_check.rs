//! Whether the blocks of an unscrambled line make sense at the present boundary.

use super::options::BLOCK_BITS;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::pcs::Block;
use crate::model::pcs::boundary::{BLOCKS_TO_REFUTE, DOUBTS_TO_REFUTE};
use crate::model::pcs::tables::{BLOCK_TYPES, CONTROL_CODES, Field, ORDERED_SET_CODES};

// Each count has run out when its top bit rises.
const _: () = assert!(DOUBTS_TO_REFUTE.is_power_of_two() && BLOCKS_TO_REFUTE.is_power_of_two());

/// The header and the type.
const HEAD_BITS: usize = 10;
/// Eight C codes and then two O codes. Each has one place, in whichever type it occurs.
const CODES: usize = 10;

/// From bit 0 up: a gap may follow, a gap may come before, and each code that the type holds.
fn format(type_byte: usize) -> u64 {
    let Some(known) = BLOCK_TYPES.iter().find(|known| usize::from(known.code) == type_byte) else {
        return 0;
    };
    let codes = known.fields.iter().map(|field| match field {
        Field::C(lane) => 1 << lane,
        Field::O(lane) => 1 << (8 + lane / 4),
        Field::D(_) | Field::Z(_) => 0,
    });
    let lacks = |kind| u64::from(!known.characters.contains(&kind));
    lacks(b'S') | lacks(b'T') << 1 | codes.sum::<u64>() << 2
}

fn unknown_code_tables(title: Title, count: usize, bits: usize, table: &[(u8, u8)]) -> Vec<Lookup> {
    let is_unknown = |code| u64::from(table.iter().all(|known| usize::from(known.1) != code));
    (0..count).map(|_| Lookup::new(title.clone(), bits, 1, is_unknown)).collect()
}

block! {
    /// Unscrambled blocks show good headers at false boundaries too.
    /// A block is sorted as it comes, and weighed when the next one does.
    pub struct BoundaryCheck() {
        /// Forgets everything, for a new boundary.
        pub restart: Wire<In>,
        pub valid: Wire<In>,
        pub block: Bus<In> = BLOCK_BITS,
        pub high_ber: Wire<In>,
        pub is_proven: Flag<Out>,
        pub is_refuted: Wire<Out>,
        let doubt_bits = index_bits(DOUBTS_TO_REFUTE + 1);
        let format_title =
            Title::new("format_table", "On which sides a type may have a gap, and its codes.");
        format_table: Lookup = Lookup::new(format_title, 8, 2 + CODES, format),
        c_table: Vec<Lookup> =
            unknown_code_tables(Title::new("c_table", "1 for no C code."), 8, 7, &CONTROL_CODES),
        o_table: Vec<Lookup> = unknown_code_tables(
            Title::new("o_table", "1 for no O code."),
            2,
            4,
            &ORDERED_SET_CODES,
        ),
        c_codes: Bus = Shape::lanes(8, 7),
        o_codes: Bus = Shape::lanes(2, 4),
        unknown_codes: Bus = CODES,
        has_block: Flag,
        head: Reg = HEAD_BITS,
        is_repeat: Flag,
        /// The low two bits of the format; zero for all but a control block of a known type.
        gap_sides: Reg = 2,
        bad_codes: Reg = CODES,
        is_control: Wire,
        is_invalid: Wire,
        follows_gap: Flag,
        is_proof: Wire,
        /// These two count from the last proof.
        doubts: Reg = doubt_bits,
        blocks: Reg = index_bits(BLOCKS_TO_REFUTE + 1),
        enough_doubts: Const = Word::new(doubt_bits, DOUBTS_TO_REFUTE as u64),
        data_header: Const = Word::new(2, Block::DATA.into()),
        control_header: Const = Word::new(2, Block::CONTROL.into()),
    }
}

impl Logic for BoundaryCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.format_table.key.next = self.block[2..10].val();
        self.c_codes.next = self.block[10..].val();
        self.o_codes.next = self.block[34..42].val();
        for k in 0..self.c_table.len() {
            self.c_table[k].key.next = self.c_codes[Lane(k)].val();
            self.unknown_codes[k].next = self.c_table[k].value[0].val();
        }
        for k in 0..self.o_table.len() {
            self.o_table[k].key.next = self.o_codes[Lane(k)].val();
            self.unknown_codes[k + 8].next = self.o_table[k].value[0].val();
        }
        if self.valid.val() {
            self.has_block.next = true;
            self.head.next = self.block[..10].val();
            self.is_repeat.next = self.has_block.val() && self.block[..10].val() == self.head.val();
            self.bad_codes.next = self.unknown_codes.val() & self.format_table.value[2..].val();
            if self.block[..2].val() == self.control_header.val() {
                self.gap_sides.next = self.format_table.value[..2].val();
            } else {
                self.gap_sides.next = 0.into();
            }
        }

        self.is_control.next = self.gap_sides.val().any() && !self.bad_codes.val().any();
        self.is_invalid.next =
            !self.is_control.val() && self.head[..2].val() != self.data_header.val();
        comment!("Two valid control blocks with a gap between them prove the boundary.");
        self.is_proof.next = self.follows_gap.val()
            && self.is_control.val()
            && self.gap_sides[1].val()
            && !self.high_ber.val();
        self.is_refuted.next = self.doubts[self.doubts.width() - 1].val()
            || self.blocks[self.blocks.width() - 1].val();
        if self.valid.val() && self.has_block.val() {
            self.follows_gap.next = self.is_control.val() && self.gap_sides[0].val();
            self.is_proven.next = self.is_proven.val() || self.is_proof.val();
            self.blocks.next = self.blocks.val() + 1;
            if self.high_ber.val()
                || self.is_invalid.val()
                || (self.is_repeat.val() && !self.is_proven.val())
            {
                self.doubts.next = self.doubts.val() + 1;
            }
            if self.is_invalid.val() && !self.is_proven.val() {
                self.doubts.next = self.enough_doubts.val();
            }
        }
        if self.restart.val() || (self.valid.val() && self.is_proof.val()) {
            self.doubts.next = 0.into();
            self.blocks.next = 0.into();
        }
        if self.restart.val() {
            self.is_proven.next = false;
            self.has_block.next = false;
            self.follows_gap.next = false;
        }
    }
}
