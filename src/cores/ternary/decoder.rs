//! `4b3t-dec`.

use super::map_tree::SumMapTree;
use super::options::TernaryOptions;
use super::sum_rules::{CLASS_BITS, SumRule, class_table, violation_table};
use super::sum_tracker::SumTracker;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::ternary::{Table, Triplet};

block! {
    /// Turns each triplet of symbols back into its nibble, which needs no state. The running sum is
    /// followed only to flag the triplets that a sender could not have sent.
    pub struct TernaryDecoder(options: TernaryOptions) {
        let TernaryOptions { table, words } = options;
        pub sink: Stream<In> = Shape::lanes(words, 6),
        pub source: Stream<Out> = Layout::data(Shape::lanes(words, 4)).error().registered(),
        pub out_violations: Reg<Out> = words,

        nibble_table: Vec<Lookup> = (0..words).map(|_| nibble_table(table)),
        class_table: Vec<Lookup> = (0..words).map(|_| class_table(table)),
        /// The class of each triplet.
        classes: Stream = Layout::data(Shape::lanes(words, CLASS_BITS)).registered(),
        tracker: SumTracker = SumTracker::new(&SumRule::receiving(table, false), words),
        /// The classes, beside their sums.
        tracked: Stream = classes.layout().delayed(beside(&tracker)),
        violation_table: Vec<Lookup> = (0..words).map(|_| violation_table(table)),
        violations: Reg = words,
        checked: FlagDelay = beside(&violations),
        nibbles: Delay = beside((&classes, &tracked, &checked)).of(&source.data),
        pub latency: usize = (&nibbles, &source).latency(),
    }
}

impl TernaryDecoder {
    /// For those who need it without the hardware.
    pub fn latency(words: usize) -> usize {
        SumMapTree::latency(words) + 4
    }
}

impl Logic for TernaryDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up each triplet's nibble and class.");
        for i in 0..self.class_table.len() {
            self.nibble_table[i].key.next = self.sink.data[Lane(i)].val();
            self.nibbles[Lane(i)].next = self.nibble_table[i].value.val();
            self.class_table[i].key.next = self.sink.data[Lane(i)].val();
            self.classes.data[Lane(i)].next = self.class_table[i].value.val();
        }
        Marks::join(&mut self.sink, &mut self.classes);

        comment!("Step 2: find the running sum before each triplet.");
        Stream::join(&mut self.classes, &mut self.tracker.sink);
        Stream::join(&mut self.classes, &mut self.tracked);

        comment!("Step 3: check each triplet against its sum.");
        for i in 0..self.violation_table.len() {
            self.violation_table[i].key[..self.tracked.data.lane_width()].next =
                self.tracked.data[Lane(i)].val();
            self.violation_table[i].key[self.tracked.data.lane_width()..].next =
                self.tracker.states[Lane(i)].val();
            self.violations[i].next = self.violation_table[i].value[0].val();
        }
        self.checked.next = self.tracked.valid.val();

        comment!("Step 4: give the nibbles with their violations.");
        self.source.data.next = self.nibbles.val();
        self.source.valid.next = self.checked.val();
        self.source.error.next = self.checked.val() && self.violations.val().any();
        if self.rst.val() || !self.checked.val() {
            self.out_violations.next = 0.into();
        } else {
            self.out_violations.next = self.violations.val();
        }
    }
}

fn nibble_table(table: Table) -> Lookup {
    let title = Title::new(
        "nibble_of_triplet",
        "The 4B3T code table, read backwards. A triplet that is never sent gives 0.",
    );
    Lookup::new(title, 6, 4, |bits| table.nibble(Triplet(bits as u8)).unwrap_or(0).into())
}
