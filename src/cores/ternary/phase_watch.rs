//! Watching one of the three word phases for violations.

use super::map_tree::{SumMapTree, Wanted};
use super::options::TernaryOptions;
use super::sum_rules::{CLASS_BITS, SumRule, class_table};
use crate::hdl::parts::Lookup;
use crate::hdl::prelude::*;

block! {
    /// Keeps the set of running sums that a sender of these triplets could have. When none is left,
    /// the phase has failed, and starts again with all of them.
    pub struct PhaseWatch(options: TernaryOptions) {
        let TernaryOptions { table, words } = options;
        pub sink: Stream<In> = Shape::lanes(words, 6),
        /// Ignores triplet 0, which is not all there.
        pub skip_first: Wire<In>,
        pub failed: Flag<Out>,

        class_table: Vec<Lookup> = (0..words).map(|_| class_table(table)),
        classes: Reg = Shape::lanes(words, CLASS_BITS),
        skipping: BitDelay = beside(&classes),
        let rule = SumRule::receiving(table, true);
        tree: SumMapTree = SumMapTree::new(&rule, words, Wanted::WholeClock),
        levels: usize = rule.code.levels,
        /// The sum after the whole clock, for each sum before it. Sums count from the lowest.
        map: Bus = Shape::lanes(levels, rule.code.bits()),
        /// Lane t: the sums that lead to sum t.
        leads_to: Reg = Shape::lanes(levels, levels),
        /// The sums that allow all the clock's triplets.
        survives: Reg = levels,
        mapped: FlagDelay = beside((&classes, &tree, &leads_to)),
        /// A 1 for each sum that the sender could have.
        possible: Reg = levels,
        is_dead: Wire,
        /// In a map, says that the triplets cannot follow that sum.
        no_sum: Const = rule.code.no_sum(),
        latency: usize = (&mapped, &failed).latency(),
    }
}

impl Logic for PhaseWatch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find what the clock's triplets do to each sum.");
        for i in 0..self.class_table.len() {
            self.class_table[i].key.next = self.sink.data[Lane(i)].val();
            self.classes[Lane(i)].next = self.class_table[i].value.val();
        }
        self.skipping.next = self.skip_first.val();
        self.tree.classes.next = self.classes.val();
        self.tree.skip_first.next = self.skipping.val();
        self.map.next = self.tree.maps[Lane(self.classes.lane_count() - 1)].val();

        comment!("Step 2: spell that map out bit by bit, to keep the loop of step 3 short.");
        for s in 0..self.levels {
            self.survives[s].next = self.map[Lane(s)].val() != self.no_sum.val();
            for t in 0..self.levels {
                self.leads_to[Lane(t)][s].next = self.map[Lane(s)].val() == t;
            }
        }
        self.mapped.next = self.sink.valid.val();

        comment!("Step 3: move the possible sums on.");
        self.is_dead.next = !(self.possible.val() & self.survives.val()).any();
        self.failed.next = self.is_dead.val();
        for t in 0..self.levels {
            if self.rst.val() {
                self.possible[t].next = true;
            } else if self.mapped.val() {
                self.possible[t].next = self.is_dead.val()
                    || (self.possible.val() & self.leads_to[Lane(t)].val()).any();
            }
        }
    }
}
