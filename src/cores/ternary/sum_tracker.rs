//! Carrying the running sum across all the words of a clock.

use super::map_tree::{ApplySumMap, SumMapTree, Wanted};
use super::sum_rules::{CLASS_BITS, SumRule};
use crate::hdl::prelude::*;

block! {
    /// The running sum before each word of a clock. What the words do to any sum is worked out
    /// ahead, so the only feedback is one map applied in each clock.
    pub struct SumTracker(rule: &SumRule, words: usize) {
        /// The data is the class of each word. For a sender, that is its nibble.
        pub sink: Stream<In> = Shape::lanes(words, CLASS_BITS),
        /// The coded sum before each word.
        pub states: Reg<Out> = Shape::lanes(words, rule.code.bits()),

        tree: SumMapTree = SumMapTree::new(rule, words, Wanted::EveryPrefix),
        mapped: FlagDelay = beside(&tree),
        /// The coded sum before the clock's first word.
        state: Reg = rule.code.bits(),
        after_word: Vec<ApplySumMap> = (0..words).map(|_| ApplySumMap::new(rule.code)),
        sum_zero: Const = Word::new(state.width(), rule.start as u64),
        words: usize = words,
        latency: usize = (&tree, &states).latency(),
    }
}

impl Logic for SumTracker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find what the first 1, 2, 3, ... words do to any sum.");
        self.tree.classes.next = self.sink.data.val();
        self.tree.skip_first.next = false;
        self.mapped.next = self.sink.valid.val();

        comment!("Step 2: apply each of those maps to the sum so far.");
        for i in 0..self.words {
            self.after_word[i].map.next = self.tree.maps[Lane(i)].val();
            self.after_word[i].state.next = self.state.val();
        }
        self.states[Lane(0)].next = self.state.val();
        for i in 1..self.words {
            self.states[Lane(i)].next = self.after_word[i - 1].after.val();
        }
        if self.rst.val() {
            self.state.next = self.sum_zero.val();
        } else if self.mapped.val() {
            self.state.next = self.after_word[self.words - 1].after.val();
        }
    }
}
