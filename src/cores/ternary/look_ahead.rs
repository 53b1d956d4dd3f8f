//! Carrying the running sum across all the words of a clock.

use super::sum_rules::{CLASS_BITS, Rule, StateCode};
use crate::hdl::parts::{FlagDelay, Lookup, Mux};
use crate::hdl::prelude::*;

/// The state that a map gives for a state, with no register.
#[derive(LogicBlock)]
struct Apply {
    map: Bus<In>,
    state: Bus<In>,
    after: Bus<Out>,
    entry: Mux,
    levels: Size,
    level_bits: Size,
    is_mirrored: Switch,
    can_die: Switch,
}

impl Apply {
    fn new(code: StateCode) -> Self {
        Self {
            map: Bus::new(code.map_bits()),
            state: Bus::new(code.bits()),
            after: Bus::new(code.bits()),
            entry: Mux::new(code.levels + usize::from(code.can_die), code.bits()),
            levels: Size::new(code.levels),
            level_bits: Size::new(code.level_bits()),
            is_mirrored: Switch::new(code.is_mirrored),
            can_die: Switch::new(code.can_die),
        }
    }
}

impl Logic for Apply {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("apply: The state that a map gives for a state.");
        self.entry.choices[..self.map.width()].next = self.map.val();
        if self.can_die.val() {
            self.entry.choices[self.map.width()..].next = self.levels.val().into();
        }
        self.entry.select.next = self.state[..self.level_bits.val()].val();
        self.after[..self.level_bits.val()].next = self.entry.chosen[..self.level_bits.val()].val();
        if self.is_mirrored.val() {
            self.after[self.level_bits.val()].next = self.entry.chosen[self.level_bits.val()].val()
                ^ self.state[self.level_bits.val()].val();
        }
    }
}

/// One map and then another, with no register.
#[derive(LogicBlock)]
struct Compose {
    earlier: Bus<In>,
    later: Bus<In>,
    both: Bus<Out>,
    level: Vec<Apply>,
}

impl Compose {
    fn new(code: StateCode) -> Self {
        Self {
            earlier: Bus::lanes(code.levels, code.bits()),
            later: Bus::new(code.map_bits()),
            both: Bus::lanes(code.levels, code.bits()),
            level: (0..code.levels).map(|_| Apply::new(code)).collect(),
        }
    }
}

impl Logic for Compose {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("compose: One map and then another.");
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

/// Lane `i` of `maps` is what words 0 to `i` do together.
#[derive(LogicBlock)]
pub struct MapTree {
    pub clock: ClockIn,
    pub classes: Bus<In>,
    /// Word 0 does nothing to the sum.
    pub skip_first: Wire<In>,
    pub maps: Bus<Out>,
    map_table: Vec<Lookup>,
    /// The maps of single words, then of runs of up to 2, 4, 8 and 16.
    runs: Vec<Reg>,
    compose: Vec<Compose>,
    level: Vec<Size>,
    earlier: Vec<Size>,
    later: Vec<Size>,
    last: Size,
    no_change: Const,
}

impl MapTree {
    pub fn new(rule: &Rule, words: usize, wanted: Wanted) -> Self {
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
        }
        Self {
            clock: ClockIn::new(),
            classes: Bus::lanes(words, CLASS_BITS),
            skip_first: Wire::new(),
            maps: Bus::lanes(words, code.map_bits()),
            map_table: (0..words).map(|_| rule.map_table()).collect(),
            runs: (0..=levels).map(|_| Reg::lanes(words, code.map_bits())).collect(),
            compose: joins.iter().map(|_| Compose::new(code)).collect(),
            level: Size::each(joins.iter().map(|join| join.0)),
            earlier: Size::each(joins.iter().map(|join| join.1)),
            later: Size::each(joins.iter().map(|join| join.2)),
            last: Size::new(levels),
            no_change: Const::new(Word::from_lanes(code.bits(), 0..code.levels as u64)),
        }
    }

    pub fn latency(words: usize) -> usize {
        1 + words.next_power_of_two().ilog2() as usize
    }
}

impl Logic for MapTree {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("map_tree: What the first 1, 2, 3, ... words of a clock do to the running sum.");
        clock!(self, clock, runs[0]);
        for i in 0..self.map_table.len() {
            self.map_table[i].key.next = self.classes[Lane(i)].val();
            self.runs[0][Lane(i)].next = self.map_table[i].value.val();
        }
        if self.skip_first.val() {
            self.runs[0][Lane(0)].next = self.no_change.val();
        }
        for k in 0..self.last.val() {
            clock!(self, clock, runs[k + 1]);
            self.runs[k + 1].next = self.runs[k].val();
        }
        for j in 0..self.compose.len() {
            self.compose[j].earlier.next =
                self.runs[self.level[j].val()][Lane(self.earlier[j].val())].val();
            self.compose[j].later.next =
                self.runs[self.level[j].val()][Lane(self.later[j].val())].val();
            self.runs[self.level[j].val() + 1][Lane(self.later[j].val())].next =
                self.compose[j].both.val();
        }
        self.maps.next = self.runs[self.last.val()].val();
    }
}

/// The state before each word. The only feedback is one map applied in each clock.
#[derive(LogicBlock)]
pub struct SumTracker {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub classes: Bus<In>,
    pub states: Reg<Out>,
    tree: MapTree,
    mapped: FlagDelay,
    state: Reg,
    after_word: Vec<Apply>,
    start: Size,
    last: Size,
}

impl SumTracker {
    pub fn new(rule: &Rule, words: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            classes: Bus::lanes(words, CLASS_BITS),
            states: Reg::lanes(words, rule.code.bits()),
            tree: MapTree::new(rule, words, Wanted::EveryPrefix),
            mapped: FlagDelay::new(MapTree::latency(words)),
            state: Reg::new(rule.code.bits()),
            after_word: (0..words).map(|_| Apply::new(rule.code)).collect(),
            start: Size::new(rule.start),
            last: Size::new(words - 1),
        }
    }

    pub fn latency(words: usize) -> usize {
        MapTree::latency(words) + 1
    }
}

impl Logic for SumTracker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("sum_tracker: The running sum before each word of a clock.");
        clock!(self, clock, states, tree, mapped, state);
        self.tree.classes.next = self.classes.val();
        self.tree.skip_first.next = false;
        self.mapped.rst.next = self.rst.val();
        self.mapped.d.next = self.valid.val();
        for i in 0..self.after_word.len() {
            self.after_word[i].map.next = self.tree.maps[Lane(i)].val();
            self.after_word[i].state.next = self.state.val();
        }
        self.states[Lane(0)].next = self.state.val();
        for i in 0..self.last.val() {
            self.states[Lane(i + 1)].next = self.after_word[i].after.val();
        }
        if self.rst.val() {
            self.state.next = self.start.val().into();
        } else if self.mapped.q.val() {
            self.state.next = self.after_word[self.last.val()].after.val();
        }
    }
}
