//! Counting the ones in a word.

use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;

/// Bits that one level of LUTs counts.
const QUAD: usize = 4;

/// A pipelined adder tree.
#[derive(LogicBlock)]
pub struct Popcount {
    pub clock: ClockIn,
    pub bits: Bus<In>,
    pub count: Bus<Out>,
    quad_count: Vec<Lookup>,
    sums: Vec<Reg>,
    /// How many sums each level has.
    terms: Vec<Size>,
    widened: Vec<Bus>,
    last: Size,
}

impl Popcount {
    pub fn new(width: usize) -> Self {
        let levels = 0..Self::latency(width);
        let terms = |level: usize| width.div_ceil(QUAD << level);
        let sum_width = |level: usize| index_bits(width.min(QUAD << level) + 1);
        let quad_count = |quad: usize| {
            let bits = QUAD.min(width - QUAD * quad);
            Lookup::new("ones: How many bits are 1.", bits, sum_width(0), |bits| {
                bits.count_ones().into()
            })
        };
        Self {
            clock: ClockIn::new(),
            bits: Bus::new(width),
            count: Bus::new(index_bits(width + 1)),
            quad_count: (0..terms(0)).map(quad_count).collect(),
            sums: levels.clone().map(|level| Reg::lanes(terms(level), sum_width(level))).collect(),
            terms: Size::each(levels.clone().map(terms)),
            widened: (1..levels.end)
                .map(|level| Bus::lanes(terms(level), sum_width(level)))
                .collect(),
            last: Size::new(levels.end - 1),
        }
    }

    pub fn latency(width: usize) -> usize {
        index_bits(width.max(QUAD)) - 1
    }
}

impl Logic for Popcount {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("popcount: How many bits are 1, some clocks later.");
        clock!(self, clock, sums[0]);
        for i in 0..self.quad_count.len() {
            self.quad_count[i].key.next =
                self.bits[4 * i..][..self.quad_count[i].key.width()].val();
            self.sums[0][Lane(i)].next = self.quad_count[i].value.val();
        }
        for k in 0..self.last.val() {
            clock!(self, clock, sums[k + 1]);
            for i in 0..self.quad_count.len().div_ceil(2) {
                if i < self.terms[k + 1].val() {
                    self.widened[k][Lane(i)].next = self.sums[k][Lane(2 * i)].val();
                    if 2 * i + 1 < self.terms[k].val() {
                        self.sums[k + 1][Lane(i)].next =
                            self.widened[k][Lane(i)].val() + self.sums[k][Lane(2 * i + 1)].val();
                    } else {
                        self.sums[k + 1][Lane(i)].next = self.widened[k][Lane(i)].val();
                    }
                }
            }
        }
        self.count.next = self.sums[self.last.val()].val();
    }
}
