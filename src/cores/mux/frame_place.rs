//! Whose turn it is, and where that tributary is in its frame.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::mux::{ROW_BITS, Slots};

/// Counts line bits from a reset.
#[derive(LogicBlock)]
pub struct Turns {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub step: Wire<In>,
    /// With `step`, a bit for the tributary that owns the present line bit.
    pub owner: Bus<Out>,
    turn: Reg,
    bound: Vec<Size>,
}

impl Turns {
    pub fn new(slots: &Slots) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            step: Wire::new(),
            owner: Bus::new(slots.tributaries()),
            turn: Reg::new(slots.round_bits()),
            bound: Size::each(
                (0..=slots.tributaries()).map(|index| slots.turns()[..index].iter().sum()),
            ),
        }
    }
}

impl Logic for Turns {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("turns: The tributary that owns each line bit.");
        clock!(self, clock, turn);
        for i in 0..self.owner.width() {
            self.owner[i].next = self.step.val()
                && self.turn[self.bound[i].val()..self.bound[i + 1].val()].val().any();
        }
        if self.rst.val() {
            self.turn.next = 1.into();
        } else if self.step.val() {
            self.turn[0].next = self.turn[self.turn.width() - 1].val();
            self.turn[1..].next = self.turn[..self.turn.width() - 1].val();
        }
    }
}

/// Counts one tributary's bits from a reset. The outputs describe the present bit.
#[derive(LogicBlock)]
pub struct FramePlace {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub step: Wire<In>,
    pub is_overhead: Wire<Out>,
    /// A bit for each row, after its overhead bit: F1, D1, F2, D2, X, D3.
    pub row: Reg<Out>,
    pub may_be_stuffing: Flag<Out>,
    column: FrameCounter,
}

impl FramePlace {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            step: Wire::new(),
            is_overhead: Wire::new(),
            row: Reg::new(6),
            may_be_stuffing: Flag::new(),
            column: FrameCounter::new(ROW_BITS),
        }
    }
}

impl Logic for FramePlace {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("frame_place: Six rows, each of one overhead bit and 46 of information.");
        clock!(self, clock, row, may_be_stuffing, column);
        self.column.rst.next = self.rst.val();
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

/// Gives each word four clocks, one for each of its bits.
#[derive(LogicBlock)]
pub struct Pacer {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub is_ready: Wire<Out>,
    pub takes: Wire<Out>,
    /// Bit j is set j + 1 clocks after a word is taken.
    pub steps: Reg<Out>,
}

impl Pacer {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            is_ready: Wire::new(),
            takes: Wire::new(),
            steps: Reg::new(4),
        }
    }
}

impl Logic for Pacer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("pacer: A clock for each bit of a word.");
        clock!(self, clock, steps);
        self.is_ready.next = !self.steps[..3].val().any();
        self.takes.next = self.valid.val() && self.is_ready.val();
        self.steps[0].next = self.takes.val();
        self.steps[1..].next = self.steps[..3].val();
        if self.rst.val() {
            self.steps.next = 0.into();
        }
    }
}
