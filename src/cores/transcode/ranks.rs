//! Counting control rows across the lanes of a word, and turning a permutation around.

use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;

/// Flags that one level of LUTs counts.
const QUAD: usize = 4;

/// Lane `i` of `counts` is how many of `flags[0..=i]` are set.
#[derive(LogicBlock)]
pub struct Ranks {
    pub clock: ClockIn,
    pub flags: Bus<In>,
    pub counts: Bus<Out>,
    quad_count: Vec<Lookup>,
    /// Counts within runs of 4 lanes, then 8, 16 and 32.
    partial: Vec<Reg>,
    span: Vec<Size>,
    last: Size,
}

impl Ranks {
    pub fn new(lanes: usize) -> Self {
        let (width, stages) = (index_bits(lanes + 1), Self::latency(lanes));
        let count = |lane: usize| {
            Lookup::new("ones: How many bits are 1.", lane % QUAD + 1, width, |bits| {
                bits.count_ones().into()
            })
        };
        Self {
            clock: ClockIn::new(),
            flags: Bus::new(lanes),
            counts: Bus::lanes(lanes, width),
            quad_count: (0..lanes).map(count).collect(),
            partial: (0..stages).map(|_| Reg::lanes(lanes, width)).collect(),
            span: Size::each((0..stages).map(|stage| QUAD << stage)),
            last: Size::new(stages - 1),
        }
    }

    pub fn latency(lanes: usize) -> usize {
        index_bits(lanes.max(QUAD)) - 1
    }
}

impl Logic for Ranks {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("ranks: For each lane, how many flags are set up to and including it.");
        clock!(self, clock, partial[0]);
        for i in 0..self.flags.width() {
            self.quad_count[i].key.next = self.flags[i - i % self.span[0].val()..i + 1].val();
            self.partial[0][Lane(i)].next = self.quad_count[i].value.val();
        }
        for k in 0..self.last.val() {
            clock!(self, clock, partial[k + 1]);
            for i in 0..self.flags.width() {
                if i & self.span[k].val() == 0 {
                    self.partial[k + 1][Lane(i)].next = self.partial[k][Lane(i)].val();
                } else {
                    self.partial[k + 1][Lane(i)].next = self.partial[k][Lane(i)].val()
                        + self.partial[k][Lane(i - i % self.span[k].val() - 1)].val();
                }
            }
        }
        self.counts.next = self.partial[self.last.val()].val();
    }
}

/// From where each lane goes to which lane comes, one clock later. A flag travels with each lane.
#[derive(LogicBlock)]
pub struct Inverse {
    pub clock: ClockIn,
    pub targets: Bus<In>,
    pub flags: Bus<In>,
    pub sources: Reg<Out>,
    pub moved_flags: Reg<Out>,
    source: Vec<Bus>,
    chosen: Vec<Bus>,
}

impl Inverse {
    pub fn new(lanes: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            targets: Bus::lanes(lanes, index_bits(lanes)),
            flags: Bus::new(lanes),
            sources: Reg::lanes(lanes, index_bits(lanes)),
            moved_flags: Reg::new(lanes),
            source: (0..lanes).map(|_| Bus::new(index_bits(lanes))).collect(),
            chosen: (0..lanes).map(|_| Bus::new(lanes)).collect(),
        }
    }
}

impl Logic for Inverse {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("inverse: From where each lane goes to which lane comes.");
        clock!(self, clock, sources, moved_flags);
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
