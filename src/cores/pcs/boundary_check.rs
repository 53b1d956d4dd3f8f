//! Whether the blocks of an unscrambled line make sense at the present boundary.

use super::codes::{block_types, c_codes, o_codes};
use super::options::BLOCK_BITS;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::pcs::Block;
use crate::model::pcs::boundary::{BLOCKS_TO_REFUTE, DOUBTS_TO_REFUTE};
use crate::model::pcs::tables::{BLOCK_TYPES, Field};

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

fn format_table() -> Lookup {
    let title = Title::new(
        "block_format_table",
        "What a block type allows, from bit 0 up: a gap after it, a gap before it, each of the \
         codes C0 to C7, then O0 and O4. It is zero for an unknown type.",
    );
    Lookup::new(title, 8, 2 + CODES, format).with_cases(block_types().cases())
}

block! {
    /// Tells whether unscrambled blocks make sense at the present boundary, since they show good
    /// headers at false boundaries too. A block is sorted as it comes, and weighed when the next
    /// one does.
    pub struct BoundaryCheck() {
        pub sink: Stream<In> = BLOCK_BITS,
        /// Forgets everything, for a new boundary.
        pub restart: Wire<In>,
        pub high_ber: Wire<In>,
        pub is_proven: Flag<Out>,
        pub is_refuted: Wire<Out>,

        format: Lookup = format_table(),
        c_fields: Bus = Shape::lanes(8, 7),
        c_check: Vec<Lookup> = (0..c_fields.lane_count()).map(|_| c_codes().check()),
        o_fields: Bus = Shape::lanes(2, 4),
        o_check: Vec<Lookup> = (0..o_fields.lane_count()).map(|_| o_codes().check()),
        /// C0 to C7, then O0 and O4, whether the type has them or not.
        unknown_codes: Bus = CODES,
        sync_data: Const = Word::new(2, Block::DATA.into()),
        sync_control: Const = Word::new(2, Block::CONTROL.into()),
        has_block: Flag,
        /// The sync header and the type.
        head: Reg = HEAD_BITS,
        is_repeat: Flag,
        bad_codes: Reg = CODES,
        /// The low two bits of the format; zero for all but a control block of a known type.
        gap_sides: Reg = 2,

        is_control: Wire,
        is_invalid: Wire,
        follows_gap: Flag,
        /// Two valid control blocks have a gap between them.
        is_proof: Wire,
        /// Since the last proof.
        doubts: Reg = index_bits(DOUBTS_TO_REFUTE + 1),
        /// Since the last proof.
        blocks: Reg = index_bits(BLOCKS_TO_REFUTE + 1),
        enough_doubts: Const = Word::new(doubts.width(), DOUBTS_TO_REFUTE as u64),
    }
}

impl Logic for BoundaryCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up the block's type, and check every field that may be a code.");
        self.format.key.next = self.sink.data[2..10].val();
        self.c_fields.next = self.sink.data[10..].val();
        self.o_fields.next = self.sink.data[34..42].val();
        for i in 0..self.c_check.len() {
            self.c_check[i].key.next = self.c_fields[Lane(i)].val();
            self.unknown_codes[i].next = self.c_check[i].value[0].val();
        }
        for i in 0..self.o_check.len() {
            self.o_check[i].key.next = self.o_fields[Lane(i)].val();
            self.unknown_codes[self.c_fields.lane_count() + i].next =
                self.o_check[i].value[0].val();
        }
        if self.sink.valid.val() {
            self.has_block.next = true;
            self.head.next = self.sink.data[..self.head.width()].val();
            self.is_repeat.next = self.has_block.val()
                && self.sink.data[..self.head.width()].val() == self.head.val();
            self.bad_codes.next = self.unknown_codes.val() & self.format.value[2..].val();
            if self.sink.data[..2].val() == self.sync_control.val() {
                self.gap_sides.next = self.format.value[..2].val();
            } else {
                self.gap_sides.next = 0.into();
            }
        }

        comment!("Step 2: weigh it, as a proof of the boundary or as a doubt.");
        self.is_control.next = self.gap_sides.val().any() && !self.bad_codes.val().any();
        self.is_invalid.next =
            !self.is_control.val() && self.head[..2].val() != self.sync_data.val();
        self.is_proof.next = self.follows_gap.val()
            && self.is_control.val()
            && self.gap_sides[1].val()
            && !self.high_ber.val();
        self.is_refuted.next = self.doubts[self.doubts.width() - 1].val()
            || self.blocks[self.blocks.width() - 1].val();
        if self.sink.valid.val() && self.has_block.val() {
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
        if self.restart.val() || (self.sink.valid.val() && self.is_proof.val()) {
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
