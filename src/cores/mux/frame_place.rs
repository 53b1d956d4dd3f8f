//! Whose turn it is, and where that tributary is in its frame.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::mux::{ROW_BITS, Slots};

block! {
    /// The tributary that owns each line bit.
    /// Counts line bits from a reset.
    pub struct Turns(slots: &Slots) {
        pub step: Wire<In>,
        /// With `step`, a bit for the tributary that owns the present line bit.
        pub owner: Bus<Out> = slots.tributaries(),
        turn: Reg = slots.round_bits(),
        bound: Vec<usize> =
            (0..=slots.tributaries()).map(|index| slots.turns()[..index].iter().sum()),
    }
}

impl Logic for Turns {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.owner.width() {
            self.owner[i].next =
                self.step.val() && self.turn[self.bound[i]..self.bound[i + 1]].val().any();
        }
        if self.rst.val() {
            self.turn.next = 1.into();
        } else if self.step.val() {
            self.turn[0].next = self.turn[self.turn.width() - 1].val();
            self.turn[1..].next = self.turn[..self.turn.width() - 1].val();
        }
    }
}

block! {
    /// Six rows, each of one overhead bit and 46 of information.
    /// Counts one tributary's bits from a reset. The outputs describe the present bit.
    pub struct FramePlace() {
        pub step: Wire<In>,
        pub is_overhead: Wire<Out>,
        /// A bit for each row, after its overhead bit: F1, D1, F2, D2, X, D3.
        pub row: Reg<Out> = 6,
        pub may_be_stuffing: Flag<Out>,
        column: FrameCounter = FrameCounter::new(ROW_BITS),
    }
}

impl Logic for FramePlace {
    #[hdl_gen]
    fn update(&mut self) {
        self.column.valid.next = self.step.val();
        self.column.restart.next = false;
        self.is_overhead.next = self.column.first.val();
        if self.rst.val() {
            self.row.next = 1.into();
            self.may_be_stuffing.next = false;
        } else if self.step.val() {
            self.may_be_stuffing.next = self.is_overhead.val() && self.row[5].val();
            if self.column.last.val() {
                self.row[0].next = self.row[5].val();
                self.row[1..].next = self.row[..5].val();
            }
        }
    }
}

block! {
    /// A clock for each bit of a word.
    /// Gives each word four clocks, one for each of its bits.
    pub struct Pacer() {
        pub valid: Wire<In>,
        pub is_ready: Wire<Out>,
        pub takes: Wire<Out>,
        /// Bit j is set j + 1 clocks after a word is taken.
        pub steps: Reg<Out> = 4,
    }
}

impl Logic for Pacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_ready.next = !self.steps[..3].val().any();
        self.takes.next = self.valid.val() && self.is_ready.val();
        self.steps[0].next = self.takes.val();
        self.steps[1..].next = self.steps[..3].val();
        if self.rst.val() {
            self.steps.next = 0.into();
        }
    }
}
