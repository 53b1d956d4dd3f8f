//! `4b3t-dec`.

use super::look_ahead::SumTracker;
use super::options::TernaryOptions;
use super::sum_rules::{CLASS_BITS, Rule, class_table, violation_table};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::ternary::Triplet;

block! {
    pub struct TernaryDecoder(options: TernaryOptions) {
        let TernaryOptions { table, words } = options;
        pub sink: Stream<In> = Shape::lanes(words, 6),
        pub source: Stream<Out> =
            Layout::data(Shape::lanes(words, 4)).error().marks_delayed(Clocks(1)),
        pub out_violations: Reg<Out> = words,
        let nibble_table = |_| {
            Lookup::new(Title::new("nibble_table", "The four bits of a triplet."), 6, 4, |bits| {
                table.nibble(Triplet(bits as u8)).unwrap_or(0).into()
            })
        };
        nibble_table: Vec<Lookup> = (0..words).map(nibble_table),
        nibbles: Delay = Clocks(Self::latency(words)).of(Shape::lanes(words, 4)),
        class_table: Vec<Lookup> = (0..words).map(|_| class_table(table)),
        classes: Reg = Shape::lanes(words, CLASS_BITS),
        classed: Flag,
        tracker: SumTracker = SumTracker::new(&Rule::receiving(table, false), words),
        tracked_classes: Delay =
            Clocks(SumTracker::latency(words)).of(Shape::lanes(words, CLASS_BITS)),
        violation_table: Vec<Lookup> = (0..words).map(|_| violation_table(table)),
        violations: Reg = words,
        judged: FlagDelay = Clocks(SumTracker::latency(words) + 1),
        pub latency: usize = Self::latency(words),
    }
}

impl TernaryDecoder {
    pub fn latency(words: usize) -> usize {
        SumTracker::latency(words) + 3
    }
}

impl Logic for TernaryDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.class_table.len() {
            self.nibble_table[i].key.next = self.sink.data[Lane(i)].val();
            self.nibbles[Lane(i)].next = self.nibble_table[i].value.val();
            self.class_table[i].key.next = self.sink.data[Lane(i)].val();
            self.classes[Lane(i)].next = self.class_table[i].value.val();
        }
        self.classed.next = self.sink.valid.val();
        self.source.data.next = self.nibbles.val();

        comment!("Decoding needs no state. The running sum is followed only to find errors.");
        self.tracker.valid.next = self.classed.val();
        self.tracker.classes.next = self.classes.val();
        self.tracked_classes.next = self.classes.val();
        for i in 0..self.class_table.len() {
            self.violation_table[i].key[..self.classes.lane_width()].next =
                self.tracked_classes[Lane(i)].val();
            self.violation_table[i].key[self.classes.lane_width()..].next =
                self.tracker.states[Lane(i)].val();
            self.violations[i].next = self.violation_table[i].value[0].val();
        }
        self.judged.next = self.classed.val();
        if self.rst.val() || !self.judged.val() {
            self.out_violations.next = 0.into();
        } else {
            self.out_violations.next = self.violations.val();
        }
        self.source.valid.next = self.judged.val();
        self.source.error.next = self.judged.val() && self.violations.val().any();
        if self.rst.val() {
            self.classed.next = false;
            self.source.valid.next = false;
            self.source.error.next = false;
        }
    }
}
