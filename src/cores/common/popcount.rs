//! Counting the ones in a word.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// Bits that one level of LUTs counts.
const QUAD: usize = 4;

block! {
    /// How many bits are 1, some clocks later.
    /// A pipelined adder tree.
    pub struct Popcount(width: usize) {
        let levels = 0..Self::latency(width);
        let terms = |level: usize| width.div_ceil(QUAD << level);
        let sum_width = |level: usize| index_bits(width.min(QUAD << level) + 1);
        let quad_count = |quad: usize| {
            let bits = QUAD.min(width - QUAD * quad);
            Lookup::new(Title::new("ones", "How many bits are 1."), bits, sum_width(0), |bits| {
                bits.count_ones().into()
            })
        };
        pub bits: Bus<In> = width,
        pub count: Bus<Out> = index_bits(width + 1),
        quad_count: Vec<Lookup> = (0..terms(0)).map(quad_count),
        sums: Vec<Reg> =
            levels.clone().map(|level| Shape::lanes(terms(level), sum_width(level))),
        /// How many sums each level has.
        widened: Vec<Bus> =
            (1..levels.end).map(|level| Shape::lanes(terms(level), sum_width(level))),
        terms: Vec<usize> = levels.clone().map(terms),
        last: usize = levels.end - 1,
        pub latency: usize = levels.end,
    }
}

impl Popcount {
    pub fn latency(width: usize) -> usize {
        index_bits(width.max(QUAD)) - 1
    }
}

impl Logic for Popcount {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.quad_count.len() {
            self.quad_count[i].key.next =
                self.bits[4 * i..][..self.quad_count[i].key.width()].val();
            self.sums[0][Lane(i)].next = self.quad_count[i].value.val();
        }
        for k in 0..self.last {
            for i in 0..self.quad_count.len().div_ceil(2) {
                if i < self.terms[k + 1] {
                    self.widened[k][Lane(i)].next = self.sums[k][Lane(2 * i)].val();
                    if 2 * i + 1 < self.terms[k] {
                        self.sums[k + 1][Lane(i)].next =
                            self.widened[k][Lane(i)].val() + self.sums[k][Lane(2 * i + 1)].val();
                    } else {
                        self.sums[k + 1][Lane(i)].next = self.widened[k][Lane(i)].val();
                    }
                }
            }
        }
        self.count.next = self.sums[self.last].val();
    }
}
