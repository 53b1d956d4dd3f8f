//! Carrying the running sum across all the words of a clock.

use super::sum_rules::{CLASS_BITS, Rule, StateCode};
use crate::hdl::parts::{Lookup, Mux};
use crate::hdl::prelude::*;

block! {
    /// The state that a map gives for a state.
    /// The state that a map gives for a state, with no register.
    struct Apply(code: StateCode) {
        map: Bus<In> = code.map_bits(),
        state: Bus<In> = code.bits(),
        after: Bus<Out> = code.bits(),
        entry: Mux = Mux::one_of(code.levels + usize::from(code.can_die), code.bits()),
        levels: usize = code.levels,
        level_bits: usize = code.level_bits(),
        is_mirrored: bool = code.is_mirrored,
        can_die: bool = code.can_die,
    }
}

impl Logic for Apply {
    #[hdl_gen]
    fn update(&mut self) {
        self.entry.choices[..self.map.width()].next = self.map.val();
        if self.can_die {
            self.entry.choices[self.map.width()..].next = self.levels.into();
        }
        self.entry.select.next = self.state[..self.level_bits].val();
        self.after[..self.level_bits].next = self.entry.chosen[..self.level_bits].val();
        if self.is_mirrored {
            self.after[self.level_bits].next =
                self.entry.chosen[self.level_bits].val() ^ self.state[self.level_bits].val();
        }
    }
}

block! {
    /// One map and then another.
    /// One map and then another, with no register.
    struct Compose(code: StateCode) {
        earlier: Bus<In> = Shape::lanes(code.levels, code.bits()),
        later: Bus<In> = code.map_bits(),
        both: Bus<Out> = Shape::lanes(code.levels, code.bits()),
        level: Vec<Apply> = (0..code.levels).map(|_| Apply::new(code)),
    }
}

impl Logic for Compose {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.level.len() {
            self.level[i].map.next = self.later.val();
            self.level[i].state.next = self.earlier[Lane(i)].val();
            self.both[Lane(i)].next = self.level[i].after.val();
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    EveryPrefix,
    /// The other lanes of the result are then of no use.
    WholeClock,
}

block! {
    /// What the first 1, 2, 3, ... words of a clock do to the running sum.
    /// Lane `i` of `maps` is what words 0 to `i` do together.
    pub struct MapTree(rule: &Rule, words: usize, wanted: Wanted) {
        let (code, levels) = (rule.code, Self::latency(words) - 1);
        // A Sklansky tree: the upper half of each run takes on the whole of the lower half.
        let mut joins = Vec::new();
        for (level, later) in
            (0..levels).flat_map(|level| (0..words).map(move |word| (level, word)))
        {
            let half = 1 << level;
            let ends_run = (later + 1) % half == 0 || later + 1 == words;
            if later & half != 0 && (ends_run || wanted == Wanted::EveryPrefix) {
                joins.push((level, later - later % half - 1, later));
            }
        };
        pub classes: Bus<In> = Shape::lanes(words, CLASS_BITS),
        /// Word 0 does nothing to the sum.
        pub skip_first: Wire<In>,
        pub maps: Bus<Out> = Shape::lanes(words, code.map_bits()),
        map_table: Vec<Lookup> = (0..words).map(|_| rule.map_table()),
        /// The maps of single words, then of runs of up to 2, 4, 8 and 16.
        runs: Vec<Reg> = (0..=levels).map(|_| Shape::lanes(words, code.map_bits())),
        compose: Vec<Compose> = joins.iter().map(|_| Compose::new(code)),
        level: Vec<usize> = joins.iter().map(|join| join.0),
        earlier: Vec<usize> = joins.iter().map(|join| join.1),
        later: Vec<usize> = joins.iter().map(|join| join.2),
        last: usize = levels,
        no_change: Const = Word::from_lanes(code.bits(), 0..code.levels as u64),
    }
}

impl MapTree {
    pub fn latency(words: usize) -> usize {
        1 + words.next_power_of_two().ilog2() as usize
    }
}

impl Logic for MapTree {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.map_table.len() {
            self.map_table[i].key.next = self.classes[Lane(i)].val();
            self.runs[0][Lane(i)].next = self.map_table[i].value.val();
        }
        if self.skip_first.val() {
            self.runs[0][Lane(0)].next = self.no_change.val();
        }
        for k in 0..self.last {
            self.runs[k + 1].next = self.runs[k].val();
        }
        for j in 0..self.compose.len() {
            self.compose[j].earlier.next = self.runs[self.level[j]][Lane(self.earlier[j])].val();
            self.compose[j].later.next = self.runs[self.level[j]][Lane(self.later[j])].val();
            self.runs[self.level[j] + 1][Lane(self.later[j])].next = self.compose[j].both.val();
        }
        self.maps.next = self.runs[self.last].val();
    }
}

block! {
    /// The running sum before each word of a clock.
    /// The state before each word. The only feedback is one map applied in each clock.
    pub struct SumTracker(rule: &Rule, words: usize) {
        pub valid: Wire<In>,
        pub classes: Bus<In> = Shape::lanes(words, CLASS_BITS),
        pub states: Reg<Out> = Shape::lanes(words, rule.code.bits()),
        tree: MapTree = MapTree::new(rule, words, Wanted::EveryPrefix),
        mapped: FlagDelay = Clocks(MapTree::latency(words)),
        state: Reg = rule.code.bits(),
        after_word: Vec<Apply> = (0..words).map(|_| Apply::new(rule.code)),
        start: usize = rule.start,
        last: usize = words - 1,
    }
}

impl SumTracker {
    pub fn latency(words: usize) -> usize {
        MapTree::latency(words) + 1
    }
}

impl Logic for SumTracker {
    #[hdl_gen]
    fn update(&mut self) {
        self.tree.classes.next = self.classes.val();
        self.tree.skip_first.next = false;
        self.mapped.next = self.valid.val();
        for i in 0..self.after_word.len() {
            self.after_word[i].map.next = self.tree.maps[Lane(i)].val();
            self.after_word[i].state.next = self.state.val();
        }
        self.states[Lane(0)].next = self.state.val();
        for i in 0..self.last {
            self.states[Lane(i + 1)].next = self.after_word[i].after.val();
        }
        if self.rst.val() {
            self.state.next = self.start.into();
        } else if self.mapped.val() {
            self.state.next = self.after_word[self.last].after.val();
        }
    }
}
