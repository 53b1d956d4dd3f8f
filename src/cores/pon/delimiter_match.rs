//! Comparing a word with the delimiter.

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{DELIMITER, TOLERANCE};

// A count is two bits and an overflow, which takes no carry chain.
const _: () = assert!(TOLERANCE == 3);
const QUADS: usize = BITS.div_ceil(4);

block! {
    /// Tells whether at most three bits differ from the delimiter. The differences are summed in a
    /// tree, with a level in each clock.
    pub struct DelimiterMatch() {
        pub bits: Bus<In> = BITS,
        pub matches: Wire<Out>,
        quad_table: Vec<Lookup> = (0..QUADS).map(quad_table),
        let terms = (0..Self::LATENCY).map(|level| QUADS.div_ceil(1 << level));
        /// For each level, sums of two bits.
        counts: Vec<Reg> = terms.clone().map(|terms| Shape::lanes(terms, 2)),
        /// For each level: a sum has passed three.
        overflows: Reg = Self::LATENCY,
        carries: Vec<Bus> = terms.clone(),
        terms: Vec<usize> = terms,
        last: usize = Self::LATENCY - 1,
        pub latency: usize = Self::LATENCY,
    }
}

fn quad_table(quad: usize) -> Lookup {
    let (low, width) = (4 * quad, 4.min(BITS - 4 * quad));
    let expected = DELIMITER >> low & 15;
    let summary =
        format!("How many bits differ from {expected:0width$b}, a part of the delimiter.");
    let title = Title::new(format!("distance_from_{expected:0width$b}"), summary);
    Lookup::new(title, width, 3, |bits| (bits as u64 ^ expected).count_ones().into())
}

impl DelimiterMatch {
    pub const LATENCY: usize = 2 + (QUADS - 1).ilog2() as usize;
}

impl Logic for DelimiterMatch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the differences in each four bits.");
        for i in 0..self.quad_table.len() {
            self.quad_table[i].key.next =
                self.bits[4 * i..][..self.quad_table[i].key.width()].val();
            self.counts[0][Lane(i)].next = self.quad_table[i].value[..2].val();
            self.carries[0][i].next = self.quad_table[i].value[2].val();
        }
        self.overflows[0].next = self.carries[0].val().any();

        comment!("Step 2: add the counts in pairs.");
        for k in 0..self.last {
            for i in 0..self.quad_table.len().div_ceil(2) {
                if 2 * i + 1 < self.terms[k] {
                    self.counts[k + 1][Lane(i)].next =
                        self.counts[k][Lane(2 * i)].val() ^ self.counts[k][Lane(2 * i + 1)].val();
                    self.carries[k + 1][i].next =
                        self.counts[k][4 * i + 1].val() && self.counts[k][4 * i + 3].val();
                    if self.counts[k][4 * i].val() && self.counts[k][4 * i + 2].val() {
                        self.counts[k + 1][2 * i + 1].next =
                            self.counts[k][4 * i + 1].val() == self.counts[k][4 * i + 3].val();
                        self.carries[k + 1][i].next =
                            self.counts[k][4 * i + 1].val() || self.counts[k][4 * i + 3].val();
                    }
                } else if 2 * i < self.terms[k] {
                    self.counts[k + 1][Lane(i)].next = self.counts[k][Lane(2 * i)].val();
                    self.carries[k + 1][i].next = false;
                }
            }
            self.overflows[k + 1].next = self.overflows[k].val() || self.carries[k + 1].val().any();
        }
        self.matches.next = !self.overflows[self.last].val();
    }
}
