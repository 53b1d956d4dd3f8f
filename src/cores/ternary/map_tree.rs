//! What several words in a row do to the running sum.

use super::sum_rules::{CLASS_BITS, StateCode, SumRule};
use crate::hdl::parts::{Lookup, Mux};
use crate::hdl::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    EveryPrefix,
    /// The other lanes of the result are then of no use.
    WholeClock,
}

block! {
    /// What the first 1, 2, 3, ... words of a clock do to the running sum. Each answer is a map,
    /// which lists the coded sum after those words for each sum before them.
    pub struct SumMapTree(rule: &SumRule, words: usize, wanted: Wanted) {
        let code = rule.code;
        pub classes: Bus<In> = Shape::lanes(words, CLASS_BITS),
        /// Word 0 does nothing to the sum.
        pub skip_first: Wire<In>,
        /// Lane i is what words 0 to i do together.
        pub maps: Bus<Out> = Shape::lanes(words, code.map_bits()),

        map_table: Vec<Lookup> = (0..words).map(|_| rule.map_table()),
        latency: usize = Self::latency(words),
        /// The maps of single words, then of runs of up to 2, 4, 8 and 16.
        runs: Vec<Reg> = (0..latency).map(|_| &maps),
        let joins = sklansky_joins(words, latency - 1, wanted);
        compose: Vec<ComposeSumMaps> = joins.iter().map(|_| ComposeSumMaps::new(code)),
        level: Vec<usize> = joins.iter().map(|join| join.level),
        earlier: Vec<usize> = joins.iter().map(|join| join.earlier),
        later: Vec<usize> = joins.iter().map(|join| join.later),
        /// The map that leaves every sum as it is.
        no_change: Const = Word::from_lanes(code.bits(), 0..code.levels as u64),
    }
}

impl SumMapTree {
    pub fn latency(words: usize) -> usize {
        1 + words.next_power_of_two().ilog2() as usize
    }
}

impl Logic for SumMapTree {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Look up each word's map. Each later clock doubles the length of the runs.");
        for i in 0..self.map_table.len() {
            self.map_table[i].key.next = self.classes[Lane(i)].val();
            self.runs[0][Lane(i)].next = self.map_table[i].value.val();
        }
        if self.skip_first.val() {
            self.runs[0][Lane(0)].next = self.no_change.val();
        }
        for k in 1..self.latency {
            self.runs[k].next = self.runs[k - 1].val();
        }
        for j in 0..self.compose.len() {
            self.compose[j].earlier.next = self.runs[self.level[j]][Lane(self.earlier[j])].val();
            self.compose[j].later.next = self.runs[self.level[j]][Lane(self.later[j])].val();
            self.runs[self.level[j] + 1][Lane(self.later[j])].next = self.compose[j].both.val();
        }
        self.maps.next = self.runs[self.latency - 1].val();
    }
}

/// At this level of the tree, the run that ends at word `later` takes on the one before it.
struct Join {
    level: usize,
    earlier: usize,
    later: usize,
}

/// A Sklansky tree: the upper half of each run takes on the whole of the lower half.
fn sklansky_joins(words: usize, levels: usize, wanted: Wanted) -> Vec<Join> {
    let join = |level: usize, later: usize| {
        let half = 1 << level;
        let ends_run = (later + 1).is_multiple_of(half) || later + 1 == words;
        let is_needed = later & half != 0 && (ends_run || wanted == Wanted::EveryPrefix);
        is_needed.then(|| Join { level, earlier: later - later % half - 1, later })
    };
    (0..levels).flat_map(|level| (0..words).filter_map(move |later| join(level, later))).collect()
}

block! {
    /// The map of one run of words and then another, with no register.
    struct ComposeSumMaps(code: StateCode) {
        earlier: Bus<In> = Shape::lanes(code.levels, code.bits()),
        later: Bus<In> = code.map_bits(),
        both: Bus<Out> = &earlier,
        level: Vec<ApplySumMap> = (0..code.levels).map(|_| ApplySumMap::new(code)),
    }
}

impl Logic for ComposeSumMaps {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.level.len() {
            self.level[i].map.next = self.later.val();
            self.level[i].state.next = self.earlier[Lane(i)].val();
            self.both[Lane(i)].next = self.level[i].after.val();
        }
    }
}

block! {
    /// The coded sum that a map gives for the one before it, with no register.
    pub struct ApplySumMap(code: StateCode) {
        pub map: Bus<In> = code.map_bits(),
        pub state: Bus<In> = code.bits(),
        pub after: Bus<Out> = code.bits(),
        entry: Mux = Mux::one_of(code.levels + usize::from(code.can_die), code.bits()),
        /// No sum explains the words so far, and no later word changes that.
        no_sum: Const = code.no_sum(),
        level_bits: usize = code.level_bits(),
        is_mirrored: bool = code.is_mirrored,
        can_die: bool = code.can_die,
    }
}

impl Logic for ApplySumMap {
    #[hdl_gen]
    fn update(&mut self) {
        self.entry.choices[..self.map.width()].next = self.map.val();
        if self.can_die {
            self.entry.choices[self.map.width()..].next = self.no_sum.val();
        }
        self.entry.select.next = self.state[..self.level_bits].val();
        self.after[..self.level_bits].next = self.entry.chosen[..self.level_bits].val();
        if self.is_mirrored {
            comment!(
                "The top bit is a sign. A negative sum moves as the mirror of a positive one."
            );
            self.after[self.level_bits].next =
                self.entry.chosen[self.level_bits].val() ^ self.state[self.level_bits].val();
        }
    }
}
