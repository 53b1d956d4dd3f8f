//! Choosing the blocks that may be dropped, and the places where idles may be added.

use crate::cores::lanes::ports::ROW;
use crate::hdl::prelude::*;
use crate::model::lanes::{IDLE, LANES, LOCAL_FAULT, START_TYPE};
use crate::model::pcs::Block;

/// The header and the type of a control block.
const KIND_BITS: usize = 10;

fn kind(block: Block) -> Word {
    Word::from(block).resized(KIND_BITS)
}

block! {
    /// If asked to, marks for dropping every idle block between frames, and one of two sequence
    /// ordered sets in a row. An idle block inside a frame is damage, and must stay to show that.
    pub struct IdleDeleter() {
        pub sink: Stream<In> = ROW,
        pub is_wanted: Wire<In>,
        pub source: Stream<Out> = Layout::data(ROW).delayed(Clocks(2)),
        /// Beside `source`, a 1 for each block that is kept.
        pub kept: Reg<Out> = LANES,
        /// And for each block before which idles may go.
        pub gaps: Reg<Out> = LANES,

        idle: Const = kind(IDLE),
        start: Const = kind(Block::control(START_TYPE.into())),
        ordered_set: Const = kind(LOCAL_FAULT),
        is_sorted: FlagDelay = Clocks(1),
        has_idle_type: Reg = LANES,
        /// For each quarter of a block's characters.
        is_zero: Reg = Shape::lanes(LANES, 4),
        is_start: Reg = LANES,
        is_sequence: Reg = LANES,
        /// No frame is open after the block.
        is_closed: Reg = LANES,
        was_closed: Flag,
        follows_closed: Bus = LANES,
        is_idle: Bus = LANES,
    }
}

impl Logic for IdleDeleter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: tell the kinds of block.");
        for i in 0..self.kept.width() {
            self.has_idle_type[i].next = self.sink.data[Lane(i)][..10].val() == self.idle.val();
            for k in 0..4usize {
                self.is_zero[Lane(i)][k].next =
                    !self.sink.data[Lane(i)][10 + 14 * k..][..14].val().any();
            }
            self.is_start[i].next = self.sink.data[Lane(i)][..10].val() == self.start.val();
            self.is_sequence[i].next = self.sink.data[Lane(i)][..10].val()
                == self.ordered_set.val()
                && !self.sink.data[Lane(i)][34..38].val().any();
            self.is_closed[i].next = self.sink.data[Lane(i)][..2].val() == 1
                && self.sink.data[Lane(i)][..10].val() != self.start.val();
        }
        self.is_sorted.next = self.sink.valid.val();

        comment!("Step 2: choose.");
        if self.rst.val() {
            self.was_closed.next = false;
        } else if self.is_sorted.val() {
            self.was_closed.next = self.is_closed[3].val();
        }
        self.follows_closed[0].next = self.was_closed.val();
        self.follows_closed[1..].next = self.is_closed[..3].val();
        for i in 0..self.kept.width() {
            self.is_idle[i].next = self.has_idle_type[i].val() && self.is_zero[Lane(i)].val().all();
        }
        self.kept.next = !((self.is_idle.val() & self.follows_closed.val()) * self.is_wanted.val());
        if self.is_wanted.val() && self.is_sequence[..2].val().all() {
            self.kept[1].next = false;
        }
        self.gaps.next = self.is_idle.val() | self.is_start.val() | self.is_sequence.val();
        Stream::join(&mut self.sink, &mut self.source);
    }
}
