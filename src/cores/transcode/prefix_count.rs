//! Counting control rows across the lanes of a word.

use crate::hdl::parts::{LUT_INPUTS, Lookup, Title};
use crate::hdl::prelude::*;

block! {
    /// For each lane, how many flags are set up to and including its own.
    pub struct PrefixCount(lanes: usize) {
        pub flags: Bus<In> = lanes,
        pub counts: Bus<Out> = Shape::lanes(lanes, index_bits(lanes + 1)),
        /// The count of the last lane.
        pub total: Bus<Out> = counts.lane_width(),

        latency: usize = index_bits(lanes.max(LUT_INPUTS)) - 1,
        quad_count: Vec<Lookup> =
            (0..lanes).map(|lane| count_table(lane % LUT_INPUTS + 1, total.width())),
        /// Counts within runs of 4 lanes, then 8, 16 and 32.
        partial: Vec<Reg> = (0..latency).map(|_| &counts),
        span: Vec<usize> = (0..latency).map(|stage| LUT_INPUTS << stage),
    }
}

impl Logic for PrefixCount {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Count in runs of four lanes. Each later clock doubles the length of the runs.");
        for i in 0..self.flags.width() {
            self.quad_count[i].key.next = self.flags[i - i % self.span[0]..i + 1].val();
            self.partial[0][Lane(i)].next = self.quad_count[i].value.val();
        }
        for k in 1..self.latency {
            for i in 0..self.flags.width() {
                if i & self.span[k - 1] == 0 {
                    self.partial[k][Lane(i)].next = self.partial[k - 1][Lane(i)].val();
                } else {
                    self.partial[k][Lane(i)].next = self.partial[k - 1][Lane(i)].val()
                        + self.partial[k - 1][Lane(i - i % self.span[k - 1] - 1)].val();
                }
            }
        }
        self.counts.next = self.partial[self.latency - 1].val();
        self.total.next = self.partial[self.latency - 1][Lane(self.flags.width() - 1)].val();
    }
}

fn count_table(bits: usize, width: usize) -> Lookup {
    let title = Title::new(format!("ones_in_{bits}"), "How many bits of the key are 1.");
    Lookup::new(title, bits, width, |key| key.count_ones().into())
}
