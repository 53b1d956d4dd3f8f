//! The `mux` link, with its traffic: each tributary has a PRBS and a rate of its own.

use crate::cores::PrbsOptions;
use crate::cores::common::FrameCounter;
use crate::cores::mux::MuxPlan;
use crate::cores::prbs::blocks::{Checker, Predictor};
use crate::hdl::prelude::*;
use crate::links::mux::MuxPair;
use crate::model::prbs::Prbs;

const OFFSETS_PPM: [f64; 8] = [700.0, -900.0, 300.0, -500.0, 100.0, -100.0, 900.0, -700.0];
const PHASE_BITS: usize = 26;

#[derive(LogicBlock)]
pub struct TributaryLoad {
    clock: ClockIn,
    rst: Wire<In>,
    is_on: Wire<In>,
    /// The PHY runs at just the link's rate, so it always has.
    has_room: Wire<In>,
    line_in_valid: Wire<In>,
    line_in_data: Bus<In>,
    line_out_valid: Wire<Out>,
    line_out_data: Bus<Out>,
    locked: Flag<Out>,
    checked: Flag<Out>,
    errors: Reg<Out>,
    word_timer: FrameCounter,
    link: MuxPair,
    tributary: Vec<Tributary>,
    locks: Bus,
    /// The tributaries' verdicts are passed on one in a clock.
    waiting: Bus,
    served: Bus,
    wrong: Bus,
}

top_level!(TributaryLoad: rst, is_on, has_room, line_in_valid, line_in_data
    => line_out_valid, line_out_data, locked, checked, errors);

impl TributaryLoad {
    pub fn new(link: MuxPair, plan: &MuxPlan) -> Self {
        let count = plan.slots.tributaries();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            is_on: Wire::new(),
            has_room: Wire::new(),
            line_in_valid: Wire::new(),
            line_in_data: Bus::new(6),
            line_out_valid: Wire::new(),
            line_out_data: Bus::new(6),
            locked: Flag::new(),
            checked: Flag::new(),
            errors: Reg::new(1),
            word_timer: FrameCounter::new(plan.clocks_a_word()),
            link,
            tributary: (0..count).map(|index| Tributary::new(index, plan)).collect(),
            locks: Bus::new(count),
            waiting: Bus::new(count),
            served: Bus::new(count),
            wrong: Bus::new(count),
        }
    }
}

impl Logic for TributaryLoad {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("tributary_load: The link, between sources and checkers of tributaries.");
        clock!(self, clock, locked, checked, errors, word_timer, link);
        self.word_timer.rst.next = self.rst.val();
        self.word_timer.valid.next = true;
        self.word_timer.restart.next = false;
        self.link.rst.next = self.rst.val();
        self.link.in_valid.next = self.is_on.val() && self.word_timer.last.val();
        self.link.in_data.next = self.link.alarm.val();
        self.line_out_valid.next = self.link.line_out_valid.val();
        self.line_out_data.next = self.link.line_out_data.val();
        self.link.line_in_valid.next = self.line_in_valid.val();
        self.link.line_in_data.next = self.line_in_data.val();
        for i in 0..self.tributary.len() {
            clock!(self, clock, tributary[i]);
            self.tributary[i].rst.next = self.rst.val();
            self.link.trib_in_clock[i].next = self.tributary[i].sent_clock.val();
            self.link.trib_in_data[i].next = self.tributary[i].sent.val();
            self.tributary[i].received_clock.next = self.link.trib_out_clock[i].val();
            self.tributary[i].received.next = self.link.trib_out_data[i].val();
            self.tributary[i].is_live.next = self.link.trib_out_live[i].val();
            self.locks[i].next = self.tributary[i].locked.val();
            self.waiting[i].next = self.tributary[i].has_verdict.val();
            self.wrong[i].next = self.tributary[i].is_wrong.val();
        }
        for i in 0..self.tributary.len() {
            self.served[i].next = self.waiting[i].val() && !self.waiting[..i].val().any();
            self.tributary[i].is_served.next = self.served[i].val();
        }
        self.locked.next = self.locks.val().all();
        self.checked.next = self.waiting.val().any();
        self.errors[0].next = (self.served.val() & self.wrong.val()).any();
    }
}

#[derive(LogicBlock)]
struct Tributary {
    clock: ClockIn,
    rst: Wire<In>,
    sent_clock: Flag<Out>,
    sent: Wire<Out>,
    received_clock: Wire<In>,
    received: Wire<In>,
    is_live: Wire<In>,
    locked: Wire<Out>,
    has_verdict: Flag<Out>,
    is_wrong: Flag<Out>,
    is_served: Wire<In>,
    phase: Reg,
    sequence: Predictor,
    was_high: Flag,
    checker: Checker,
    step: Const,
    is_inverted: Switch,
}

impl Tributary {
    /// No two have the same sequence, so a mix-up shows.
    fn new(index: usize, plan: &MuxPlan) -> Self {
        let prbs = PrbsOptions { prbs: Prbs::ALL[index % 4], width: 1, is_inverted: index >= 4 };
        let rate = plan.bits_a_clock(index) * (1.0 + OFFSETS_PPM[index] * 1e-6);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            sent_clock: Flag::new(),
            sent: Wire::new(),
            received_clock: Wire::new(),
            received: Wire::new(),
            is_live: Wire::new(),
            locked: Wire::new(),
            has_verdict: Flag::new(),
            is_wrong: Flag::new(),
            is_served: Wire::new(),
            phase: Reg::new(PHASE_BITS),
            sequence: Predictor::new(prbs, true),
            was_high: Flag::new(),
            checker: Checker::new(prbs),
            step: Const::new(Word::new(
                PHASE_BITS,
                (rate * f64::from(1 << PHASE_BITS)).round() as u64,
            )),
            is_inverted: Switch::new(prbs.is_inverted),
        }
    }
}

impl Logic for Tributary {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("test_tributary: The source and the checker of one tributary.");
        clock!(self, clock, sent_clock, has_verdict, is_wrong, phase, sequence, was_high, checker);
        self.phase.next = (self.phase.val() + self.step.val()) * !self.rst.val();
        self.sent_clock.next = self.phase[self.phase.width() - 1].val();
        self.sequence.rst.next = self.rst.val();
        self.sequence.valid.next =
            self.sent_clock.val() && !self.phase[self.phase.width() - 1].val();
        self.sequence.word.next = self.sequence.predicted.val();
        if self.is_inverted.val() {
            self.sent.next = !self.sequence.history[0].val();
        } else {
            self.sent.next = self.sequence.history[0].val();
        }

        self.was_high.next = self.received_clock.val();
        self.checker.rst.next = !self.is_live.val();
        self.checker.in_valid.next = self.received_clock.val() && !self.was_high.val();
        self.checker.in_data.next = self.received.val().into();
        self.locked.next = self.checker.locked.val();
        if self.checker.out_valid.val() {
            self.is_wrong.next = self.checker.out_error.val();
        }
        self.has_verdict.next = !self.rst.val()
            && (self.checker.out_valid.val() || (self.has_verdict.val() && !self.is_served.val()));
    }
}
