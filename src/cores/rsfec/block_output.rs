//! The output registers of `rsfec-rx`.

use super::options::RsFec;
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::prelude::*;
use crate::model::rsfec::{BAD_HEADER, GROUP_BLOCKS};

block! {
    /// Spoils the sync headers that mark a failed codeword, and sends a group's blocks in beats.
    pub struct BlockOutput(fec: &RsFec) {
        /// `in_error`: its codeword has failed. That marks the first block with `in_flag`, and the
        /// fourth with `in_last`.
        pub sink: Stream<In> = Layout::data(Shape::lanes(GROUP_BLOCKS, BLOCK_BITS)).last().flag().error(),
        pub spoils_all: Option<Wire<In>> = fec.has_hi_ser().then_some(()),
        pub source: Stream<Out> = Layout::data(fec.options.lanes * BLOCK_BITS).error(),

        marks: bool = fec.options.marks,
        bad_header: Const = Word::new(2, BAD_HEADER.into()),
        /// Those that are still to leave, the next lowest.
        blocks: Reg = &sink.data,
        later_bits: usize = blocks.width() - source.data.width(),
        /// A 1 for each of their beats.
        beats: Reg = fec.group_beats(),
        all_beats: Const = Word::ones(beats.width()),
        has_failed: Flag,
        /// To the first beat.
        pub latency: usize = blocks.latency(),
    }
}

impl Logic for BlockOutput {
    #[hdl_gen]
    fn update(&mut self) {
        self.blocks.next = self.sink.data.val();
        if self.marks && self.sink.error.val() {
            if self.sink.flag.val() {
                self.blocks[Lane(0)][..2].next = self.bad_header.val();
            }
            if self.sink.last.val() {
                self.blocks[Lane(3)][..2].next = self.bad_header.val();
            }
        }
        if self.spoils_all.is_some && self.spoils_all.val() {
            for j in 0..4usize {
                self.blocks[Lane(j)][..2].next = self.bad_header.val();
            }
        }
        if self.later_bits > 0 && !self.sink.valid.val() {
            self.blocks[..self.later_bits].next = self.blocks[self.source.data.width()..].val();
        }
        if self.rst.val() {
            self.beats.next = 0.into();
        } else if self.sink.valid.val() {
            self.beats.next = self.all_beats.val();
        } else {
            self.beats.next = self.beats[1..].val();
        }
        if self.sink.valid.val() {
            self.has_failed.next = self.sink.error.val();
        }
        self.source.valid.next = self.beats[0].val();
        self.source.data.next = self.blocks[..self.source.data.width()].val();
        self.source.error.next = self.beats[0].val() && self.has_failed.val();
    }
}
