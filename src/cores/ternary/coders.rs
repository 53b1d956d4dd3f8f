//! `4b3t-enc` and `4b3t-dec`.

use super::look_ahead::SumTracker;
use super::options::TernaryOptions;
use super::sum_rules::{CLASS_BITS, Rule, class_table, violation_table};
use crate::hdl::parts::{Delay, FlagDelay, Lookup};
use crate::hdl::prelude::*;
use crate::model::ternary::Triplet;

#[derive(LogicBlock)]
pub struct Encoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Reg<Out>,
    tracker: SumTracker,
    nibbles: Delay,
    valid: FlagDelay,
    word_table: Vec<Lookup>,
    /// Where the bits of a state that choose the table's column begin.
    column_low: Size,
}

top_level!(Encoder: rst, in_valid, in_data => out_valid, out_data);

impl Encoder {
    pub fn new(options: TernaryOptions) -> Self {
        let TernaryOptions { table, words } = options;
        let rule = Rule::sending(table);
        let code = rule.code;
        let column_low = if code.is_mirrored { code.level_bits() } else { 0 };
        let word_table = |_| {
            let title = "word_table: The triplet for a nibble, below its column.";
            Lookup::new(title, 4 + code.bits() - column_low, 6, |key| {
                let column = (key >> 4) as i8;
                table
                    .triplet(key as u8 & 0xf, if code.is_mirrored { -column } else { column })
                    .0
                    .into()
            })
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(words, 4),
            out_valid: Wire::new(),
            out_data: Reg::lanes(words, 6),
            tracker: SumTracker::new(&rule, words),
            nibbles: Delay::lanes(words, 4, SumTracker::latency(words)),
            valid: FlagDelay::new(Self::latency(words)),
            word_table: (0..words).map(word_table).collect(),
            column_low: Size::new(column_low),
        }
    }

    pub fn latency(words: usize) -> usize {
        SumTracker::latency(words) + 1
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, out_data, tracker, nibbles, valid);
        self.tracker.rst.next = self.rst.val();
        self.tracker.valid.next = self.in_valid.val();
        self.tracker.classes.next = self.in_data.val();
        self.nibbles.d.next = self.in_data.val();
        for i in 0..self.out_data.lane_count() {
            self.word_table[i].key[..4].next = self.nibbles.q[Lane(i)].val();
            self.word_table[i].key[4..].next =
                self.tracker.states[Lane(i)][self.column_low.val()..].val();
            self.out_data[Lane(i)].next = self.word_table[i].value.val();
        }
        self.valid.rst.next = self.rst.val();
        self.valid.d.next = self.in_valid.val();
        self.out_valid.next = self.valid.q.val();
    }
}

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Bus<Out>,
    pub out_error: Flag<Out>,
    pub out_violations: Reg<Out>,
    nibble_table: Vec<Lookup>,
    nibbles: Delay,
    class_table: Vec<Lookup>,
    classes: Reg,
    classed: Flag,
    tracker: SumTracker,
    tracked_classes: Delay,
    violation_table: Vec<Lookup>,
    violations: Reg,
    judged: FlagDelay,
}

top_level!(Decoder: rst, in_valid, in_data => out_valid, out_data, out_error, out_violations);

impl Decoder {
    pub fn new(options: TernaryOptions) -> Self {
        let TernaryOptions { table, words } = options;
        let nibble_table = |_| {
            Lookup::new("nibble_table: The four bits of a triplet.", 6, 4, |bits| {
                table.nibble(Triplet(bits as u8)).unwrap_or(0).into()
            })
        };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(words, 6),
            out_valid: Flag::new(),
            out_data: Bus::lanes(words, 4),
            out_error: Flag::new(),
            out_violations: Reg::new(words),
            nibble_table: (0..words).map(nibble_table).collect(),
            nibbles: Delay::lanes(words, 4, Self::latency(words)),
            class_table: (0..words).map(|_| class_table(table)).collect(),
            classes: Reg::lanes(words, CLASS_BITS),
            classed: Flag::new(),
            tracker: SumTracker::new(&Rule::receiving(table, false), words),
            tracked_classes: Delay::lanes(words, CLASS_BITS, SumTracker::latency(words)),
            violation_table: (0..words).map(|_| violation_table(table)).collect(),
            violations: Reg::new(words),
            judged: FlagDelay::new(SumTracker::latency(words) + 1),
        }
    }

    pub fn latency(words: usize) -> usize {
        SumTracker::latency(words) + 3
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, out_valid, out_error, out_violations, nibbles, classes, classed);
        clock!(self, clock, tracker, tracked_classes, violations, judged);
        for i in 0..self.class_table.len() {
            self.nibble_table[i].key.next = self.in_data[Lane(i)].val();
            self.nibbles.d[Lane(i)].next = self.nibble_table[i].value.val();
            self.class_table[i].key.next = self.in_data[Lane(i)].val();
            self.classes[Lane(i)].next = self.class_table[i].value.val();
        }
        self.classed.next = self.in_valid.val();
        self.out_data.next = self.nibbles.q.val();

        comment!("Decoding needs no state. The running sum is followed only to find errors.");
        self.tracker.rst.next = self.rst.val();
        self.tracker.valid.next = self.classed.val();
        self.tracker.classes.next = self.classes.val();
        self.tracked_classes.d.next = self.classes.val();
        for i in 0..self.class_table.len() {
            self.violation_table[i].key[..self.classes.lane_width()].next =
                self.tracked_classes.q[Lane(i)].val();
            self.violation_table[i].key[self.classes.lane_width()..].next =
                self.tracker.states[Lane(i)].val();
            self.violations[i].next = self.violation_table[i].value[0].val();
        }
        self.judged.rst.next = self.rst.val();
        self.judged.d.next = self.classed.val();
        if self.rst.val() || !self.judged.q.val() {
            self.out_violations.next = 0.into();
        } else {
            self.out_violations.next = self.violations.val();
        }
        self.out_valid.next = self.judged.q.val();
        self.out_error.next = self.judged.q.val() && self.violations.val().any();
        if self.rst.val() {
            self.classed.next = false;
            self.out_valid.next = false;
            self.out_error.next = false;
        }
    }
}
