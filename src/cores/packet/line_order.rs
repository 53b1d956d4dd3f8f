//! A packet's bytes as the bits of a binary code.

use crate::hdl::prelude::*;

block! {
    /// Turns each byte round, between a port's order and that of the code, whose bit 0 is the earliest.
    pub struct TopBitFirst(bytes: usize) {
        pub word: Bus<In> = Shape::lanes(bytes, 8),
        pub turned: Bus<Out> = &word,
    }
}

impl Logic for TopBitFirst {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.word.lane_count() {
            for j in 0..self.word.lane_width() {
                self.turned[Lane(i)][j].next = self.word[Lane(i)][7 - j].val();
            }
        }
    }
}

block! {
    /// Repeats each lane's keep bit for all the parts of that lane.
    pub struct KeepSpread(lanes: usize, parts: usize) {
        pub keep: Bus<In> = lanes,
        pub spread: Bus<Out> = Shape::lanes(lanes, parts),
        all_parts: Const = Word::ones(parts),
    }
}

impl Logic for KeepSpread {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.keep.width() {
            self.spread[Lane(i)].next = self.all_parts.val() * self.keep[i].val();
        }
    }
}
