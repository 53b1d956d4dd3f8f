//! Watching one of the three word phases for violations.

use super::look_ahead::{MapTree, Wanted};
use super::options::TernaryOptions;
use super::sum_rules::{CLASS_BITS, Rule, class_table};
use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;

block! {
    /// Fails when no running sum explains the words at this phase.
    /// Keeps the set of sums that a sender could have. When none is left, the phase has failed and
    /// starts again with all of them.
    pub struct PhaseWatch(options: TernaryOptions) {
        pub valid: Wire<In>,
        let TernaryOptions { table, words: lanes } = options;
        pub words: Bus<In> = Shape::lanes(lanes, 6),
        /// Ignores word 0, which is not all there.
        pub skip_first: Wire<In>,
        pub failed: Flag<Out>,
        class_table: Vec<Lookup> = (0..lanes).map(|_| class_table(table)),
        classes: Reg = Shape::lanes(lanes, CLASS_BITS),
        skipping: Flag,
        let rule = Rule::receiving(table, true);
        tree: MapTree = MapTree::new(&rule, lanes, Wanted::WholeClock),
        mapped: FlagDelay = Clocks(1 + MapTree::latency(lanes)),
        let levels = rule.code.levels;
        map: Bus = Shape::lanes(levels, rule.code.bits()),
        /// Lane `t`: the sums that lead to sum `t`.
        leads_to: Reg = Shape::lanes(levels, levels),
        survives: Reg = levels,
        stepping: Flag,
        possible: Reg = levels,
        is_dead: Wire,
        levels: usize = levels,
    }
}

impl PhaseWatch {
    pub fn latency(words: usize) -> usize {
        MapTree::latency(words) + 3
    }
}

impl Logic for PhaseWatch {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.class_table.len() {
            self.class_table[i].key.next = self.words[Lane(i)].val();
            self.classes[Lane(i)].next = self.class_table[i].value.val();
        }
        self.skipping.next = self.skip_first.val();
        self.tree.classes.next = self.classes.val();
        self.tree.skip_first.next = self.skipping.val();
        self.mapped.next = self.valid.val();

        self.map.next = self.tree.maps[Lane(self.words.lane_count() - 1)].val();
        comment!("The clock's map is spelled out bit by bit, to keep the loop below short.");
        for s in 0..self.levels {
            self.survives[s].next = self.map[Lane(s)].val() != self.levels;
            for t in 0..self.levels {
                self.leads_to[Lane(t)][s].next = self.map[Lane(s)].val() == t;
            }
        }
        self.stepping.next = self.mapped.val();

        self.is_dead.next = !(self.possible.val() & self.survives.val()).any();
        self.failed.next = self.is_dead.val();
        for t in 0..self.levels {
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
