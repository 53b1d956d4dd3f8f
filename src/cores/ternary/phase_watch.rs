//! Watching one of the three word phases for violations.

use super::look_ahead::{MapTree, Wanted};
use super::options::TernaryOptions;
use super::sum_rules::{CLASS_BITS, Rule, class_table};
use crate::hdl::parts::{FlagDelay, Lookup};
use crate::hdl::prelude::*;

/// Keeps the set of sums that a sender could have. When none is left, the phase has failed and
/// starts again with all of them.
#[derive(LogicBlock)]
pub struct PhaseWatch {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub words: Bus<In>,
    /// Ignores word 0, which is not all there.
    pub skip_first: Wire<In>,
    pub failed: Flag<Out>,
    class_table: Vec<Lookup>,
    classes: Reg,
    skipping: Flag,
    tree: MapTree,
    mapped: FlagDelay,
    map: Bus,
    /// Lane `t`: the sums that lead to sum `t`.
    leads_to: Reg,
    survives: Reg,
    stepping: Flag,
    possible: Reg,
    is_dead: Wire,
    levels: Size,
}

impl PhaseWatch {
    pub fn new(options: TernaryOptions) -> Self {
        let TernaryOptions { table, words } = options;
        let rule = Rule::receiving(table, true);
        let levels = rule.code.levels;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            words: Bus::lanes(words, 6),
            skip_first: Wire::new(),
            failed: Flag::new(),
            class_table: (0..words).map(|_| class_table(table)).collect(),
            classes: Reg::lanes(words, CLASS_BITS),
            skipping: Flag::new(),
            tree: MapTree::new(&rule, words, Wanted::WholeClock),
            mapped: FlagDelay::new(1 + MapTree::latency(words)),
            map: Bus::lanes(levels, rule.code.bits()),
            leads_to: Reg::lanes(levels, levels),
            survives: Reg::new(levels),
            stepping: Flag::new(),
            possible: Reg::new(levels),
            is_dead: Wire::new(),
            levels: Size::new(levels),
        }
    }

    pub fn latency(words: usize) -> usize {
        MapTree::latency(words) + 3
    }
}

impl Logic for PhaseWatch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("phase_watch: Fails when no running sum explains the words at this phase.");
        clock!(
            self, clock, failed, classes, skipping, tree, mapped, leads_to, survives, stepping,
            possible
        );
        for i in 0..self.class_table.len() {
            self.class_table[i].key.next = self.words[Lane(i)].val();
            self.classes[Lane(i)].next = self.class_table[i].value.val();
        }
        self.skipping.next = self.skip_first.val();
        self.tree.classes.next = self.classes.val();
        self.tree.skip_first.next = self.skipping.val();
        self.mapped.rst.next = self.rst.val();
        self.mapped.d.next = self.valid.val();

        self.map.next = self.tree.maps[Lane(self.words.lane_count() - 1)].val();
        comment!("The clock's map is spelled out bit by bit, to keep the loop below short.");
        for s in 0..self.levels.val() {
            self.survives[s].next = self.map[Lane(s)].val() != self.levels.val();
            for t in 0..self.levels.val() {
                self.leads_to[Lane(t)][s].next = self.map[Lane(s)].val() == t;
            }
        }
        self.stepping.next = self.mapped.q.val();

        self.is_dead.next = !(self.possible.val() & self.survives.val()).any();
        self.failed.next = self.is_dead.val();
        for t in 0..self.levels.val() {
            if self.rst.val() {
                self.possible[t].next = true;
            } else if self.stepping.val() {
                self.possible[t].next = self.is_dead.val()
                    || (self.possible.val() & self.leads_to[Lane(t)].val()).any();
            }
        }
        if self.rst.val() {
            self.stepping.next = false;
        }
    }
}
