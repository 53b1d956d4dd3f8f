//! Counting control rows across the lanes of a word, and turning a permutation around.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// Flags that one level of LUTs counts.
const QUAD: usize = 4;

block! {
    /// For each lane, how many flags are set up to and including it.
    /// Lane `i` of `counts` is how many of `flags[0..=i]` are set.
    pub struct Ranks(lanes: usize) {
        pub flags: Bus<In> = lanes,
        let (width, stages) = (index_bits(lanes + 1), Self::latency(lanes));
        pub counts: Bus<Out> = Shape::lanes(lanes, width),
        let count = |lane: usize| {
            Lookup::new(
                Title::new("ones", "How many bits are 1."),
                lane % QUAD + 1,
                width,
                |bits| bits.count_ones().into(),
            )
        };
        quad_count: Vec<Lookup> = (0..lanes).map(count),
        /// Counts within runs of 4 lanes, then 8, 16 and 32.
        partial: Vec<Reg> = (0..stages).map(|_| Shape::lanes(lanes, width)),
        span: Vec<usize> = (0..stages).map(|stage| QUAD << stage),
        last: usize = stages - 1,
    }
}

impl Ranks {
    pub fn latency(lanes: usize) -> usize {
        index_bits(lanes.max(QUAD)) - 1
    }
}

impl Logic for Ranks {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.flags.width() {
            self.quad_count[i].key.next = self.flags[i - i % self.span[0]..i + 1].val();
            self.partial[0][Lane(i)].next = self.quad_count[i].value.val();
        }
        for k in 0..self.last {
            for i in 0..self.flags.width() {
                if i & self.span[k] == 0 {
                    self.partial[k + 1][Lane(i)].next = self.partial[k][Lane(i)].val();
                } else {
                    self.partial[k + 1][Lane(i)].next = self.partial[k][Lane(i)].val()
                        + self.partial[k][Lane(i - i % self.span[k] - 1)].val();
                }
            }
        }
        self.counts.next = self.partial[self.last].val();
    }
}

block! {
    /// From where each lane goes to which lane comes.
    /// From where each lane goes to which lane comes, one clock later. A flag travels with each lane.
    pub struct Inverse(lanes: usize) {
        pub targets: Bus<In> = Shape::lanes(lanes, index_bits(lanes)),
        pub flags: Bus<In> = lanes,
        pub sources: Reg<Out> = Shape::lanes(lanes, index_bits(lanes)),
        pub moved_flags: Reg<Out> = lanes,
        source: Vec<Bus> = (0..lanes).map(|_| index_bits(lanes)),
        chosen: Vec<Bus> = (0..lanes).map(|_| lanes),
    }
}

impl Logic for Inverse {
    #[hdl_gen]
    fn update(&mut self) {
        for j in 0..self.flags.width() {
            self.source[j].next = 0.into();
            for i in 0..self.flags.width() {
                self.chosen[j][i].next = self.targets[Lane(i)].val() == j;
                if i > 0 && self.chosen[j][i].val() {
                    self.source[j].next = self.source[j].val() | i;
                }
            }
            self.sources[Lane(j)].next = self.source[j].val();
            self.moved_flags[j].next = (self.chosen[j].val() & self.flags.val()).any();
        }
    }
}
