//! Counting the ones in a word.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

/// Bits that one level of LUTs counts.
const QUAD: usize = 4;

block! {
    /// Counts the bits that are 1, in a tree of adders with a register after each level.
    pub struct Popcount(width: usize) {
        pub bits: Bus<In> = width,
        pub count: Bus<Out> = index_bits(width + 1),
        pub latency: usize = Self::latency(width),
        /// How many sums each level has.
        terms: Vec<usize> = (0..latency).map(|level| width.div_ceil(QUAD << level)),
        let sum_bits = |level: usize| index_bits(width.min(QUAD << level) + 1);
        let shape = |level: usize| Shape::lanes(terms[level], sum_bits(level));
        quad_count: Vec<Lookup> =
            (0..terms[0]).map(|quad| count_ones(QUAD.min(width - QUAD * quad), sum_bits(0))),
        /// The counts of every 4 bits. Each further level adds those of the one before in pairs.
        sums: Vec<Reg> = (0..latency).map(shape),
        /// The first of each pair, with room for the carry.
        widened: Vec<Bus> = (1..latency).map(shape),
    }
}

fn count_ones(bits: usize, count_bits: usize) -> Lookup {
    let title = Title::new(format!("ones_in_{bits}"), format!("How many bits of {bits} are 1."));
    Lookup::new(title, bits, count_bits, |key| key.count_ones().into())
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
        for k in 0..self.widened.len() {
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
        self.count.next = self.sums[self.latency - 1].val();
    }
}
