//! Closing up the blocks that are kept.

use crate::cores::lanes::ports::ROW;
use crate::hdl::parts::{Lookup, Mux, Title};
use crate::hdl::prelude::*;
use crate::model::lanes::LANES;

const PLACE_BITS: usize = 2;

block! {
    /// Deals the blocks that are kept to four memories in turn, so that each address holds a word
    /// without holes.
    pub struct BlockPacker(depth: usize) {
        pub sink: Stream<In> = ROW,
        pub kept: Bus<In> = LANES,
        /// A mark that goes with each block.
        pub marks: Bus<In> = LANES,
        /// These three are for each memory. The last one's address counts the whole words.
        pub writes: Reg<Out> = LANES,
        pub addresses: Reg<Out> = Shape::lanes(LANES, index_bits(depth)),
        pub blocks: Bus<Out> = ROW,
        /// When the last memory is written, the marks of the word that this completes.
        pub word_marks: Bus<Out> = LANES,

        /// The memory whose turn it is.
        turn: Reg = PLACE_BITS,
        deal: Lookup = deal_table(),
        places: Reg = Shape::lanes(LANES, PLACE_BITS),
        word: Reg = Shape::lanes(LANES, ROW.lane_width + 1),
        choice: Vec<Mux> = (0..LANES).map(|_| Mux::one_of(LANES, word.lane_width())),
        latest_marks: Reg = LANES,
        block_bits: usize = ROW.lane_width,
    }
}

fn deal_table() -> Lookup {
    let title = Title::new(
        "deal_table",
        "From the turn and the kept blocks: the next turn, the memories that get a block, and its \
         place for each.",
    );
    Lookup::new(title, LANES + PLACE_BITS, (LANES + 1) * PLACE_BITS + LANES, |key| {
        let (mut turn, mut writes, mut places) = (key >> LANES, 0, 0);
        for place in (0..LANES).filter(|place| key >> place & 1 == 1) {
            writes |= 1 << turn;
            places |= place << (PLACE_BITS * turn);
            turn = (turn + 1) % LANES;
        }
        ((turn << LANES | writes) << (LANES * PLACE_BITS) | places) as u64
    })
}

impl Logic for BlockPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: work out which block each memory gets.");
        self.deal.key[..4].next = self.kept.val();
        self.deal.key[4..].next = self.turn.val();
        self.places.next = self.deal.value[..8].val();
        self.writes.next =
            self.deal.value[8..12].val() * (self.sink.valid.val() && !self.rst.val());
        if self.rst.val() {
            self.turn.next = 0.into();
        } else if self.sink.valid.val() {
            self.turn.next = self.deal.value[12..].val();
        }
        for i in 0..self.choice.len() {
            self.word[Lane(i)][..self.block_bits].next = self.sink.data[Lane(i)].val();
            self.word[Lane(i)][self.block_bits].next = self.marks[i].val();
        }

        comment!(
            "Step 2: give it that block. A memory that is a word ahead of the last has had its turn."
        );
        for i in 0..self.choice.len() {
            self.choice[i].choices.next = self.word.val();
            self.choice[i].select.next = self.places[Lane(i)].val();
            self.blocks[Lane(i)].next = self.choice[i].chosen[..self.block_bits].val();
            if self.writes[i].val() {
                self.addresses[Lane(i)].next = self.addresses[Lane(i)].val() + 1;
                self.latest_marks[i].next = self.choice[i].chosen[self.block_bits].val();
            }
            if self.addresses[Lane(i)][0].val() == self.addresses[Lane(3)][0].val() {
                self.word_marks[i].next = self.choice[i].chosen[self.block_bits].val();
            } else {
                self.word_marks[i].next = self.latest_marks[i].val();
            }
        }
        if self.rst.val() {
            self.addresses.next = 0.into();
        }
    }
}
