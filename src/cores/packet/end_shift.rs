//! Moving the end of a block.

use crate::hdl::prelude::*;

block! {
    /// Where a block ends if a few lanes, less than a word, are taken off it.
    pub struct EndShift(lanes: usize, taken_off: usize) {
        /// Of the block's last word.
        pub keep: Bus<In> = lanes,
        /// The block still ends in that word, and not in the one before.
        pub stays: Wire<Out>,
        pub new_keep: Bus<Out> = lanes,
        taken_off: usize = taken_off,
        left: usize = lanes - taken_off,
        all_lanes: Const = Word::ones(left),
    }
}

impl Logic for EndShift {
    #[hdl_gen]
    fn update(&mut self) {
        self.stays.next = self.keep[self.taken_off].val();
        if self.stays.val() {
            self.new_keep.next = self.keep[self.taken_off..].val();
        } else {
            self.new_keep[..self.left].next = self.all_lanes.val();
            self.new_keep[self.left..].next = self.keep[..self.taken_off].val();
        }
    }
}
