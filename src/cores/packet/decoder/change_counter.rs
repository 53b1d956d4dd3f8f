//! Counting corrections where the roots do not: an erased symbol may be right.

use crate::cores::common::Popcount;
use crate::hdl::prelude::*;

block! {
    /// Counts the errors of a block that are not zero.
    pub struct ChangeCounter(word: Shape, count_bits: usize) {
        /// The errors of each word of the block.
        pub sink: Stream<In> = Layout::data(word).last(),
        pub count: Reg<Out> = count_bits,
        is_changed: Reg = sink.data.lane_count(),
        in_word: Popcount = Popcount::new(is_changed.width()),
        counted_bits: usize = count_bits.min(in_word.count.width()),
        adding: Stream = Layout::marks().last().delayed(beside((&is_changed, &in_word))),
        is_fresh: Flag,
        pub latency: usize = (&adding, &count).latency(),
    }
}

impl Logic for ChangeCounter {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.is_changed.width() {
            self.is_changed[i].next = self.sink.data[Lane(i)].val().any();
        }
        self.in_word.bits.next = self.is_changed.val();
        Marks::join(&mut self.sink, &mut self.adding);
        if self.adding.valid.val() {
            self.count.next = self.count.val() * !self.is_fresh.val()
                + self.in_word.count[..self.counted_bits].val();
            self.is_fresh.next = self.adding.last.val();
        }
        if self.rst.val() {
            self.is_fresh.next = true;
        }
    }
}
