//! The `mux` link, with its traffic: each tributary has a PRBS and a rate of its own.

use crate::cores::PrbsOptions;
use crate::cores::common::FrameCounter;
use crate::cores::mux::MuxPlan;
use crate::cores::prbs::checker::PrbsChecker;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::links::mux::MuxPair;
use crate::model::prbs::Prbs;

const OFFSETS_PPM: [f64; 8] = [700.0, -900.0, 300.0, -500.0, 100.0, -100.0, 900.0, -700.0];
const PHASE_BITS: usize = 26;

block! {
    /// The link, between sources and checkers of tributaries.
    pub struct TributaryLoad(link: MuxPair, plan: &MuxPlan) {
        is_on: Wire<In>,
        /// The PHY runs at just the link's rate, so it always has.
        has_room: Wire<In>,
        line_sink: Stream<In> = 6,
        line_source: Stream<Out> = 6,
        locked: Flag<Out>,
        checked: Flag<Out>,
        errors: Reg<Out> = 1,
        word_timer: FrameCounter = FrameCounter::new(plan.clocks_a_word()),
        link: MuxPair = link,
        let count = plan.slots.tributaries();
        tributary: Vec<Tributary> = (0..count).map(|index| Tributary::new(index, plan)),
        locks: Bus = count,
        /// The tributaries' verdicts are passed on one in a clock.
        waiting: Bus = count,
        served: Bus = count,
        wrong: Bus = count,
    }
}

impl Logic for TributaryLoad {
    #[hdl_gen]
    fn update(&mut self) {
        self.word_timer.valid.next = true;
        self.word_timer.restart.next = false;
        self.link.sink.valid.next = self.is_on.val() && self.word_timer.last.val();
        self.link.sink.data.next = self.link.alarm.val();
        self.line_source.valid.next = self.link.line_source.valid.val();
        self.line_source.data.next = self.link.line_source.data.val();
        self.link.line_sink.valid.next = self.line_sink.valid.val();
        self.link.line_sink.data.next = self.line_sink.data.val();
        for i in 0..self.tributary.len() {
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

block! {
    /// The source and the checker of one tributary.
    struct Tributary(index: usize, plan: &MuxPlan) {
        // No two have the same sequence, so a mix-up shows.
        sent_clock: Flag<Out>,
        sent: Wire<Out>,
        received_clock: Wire<In>,
        received: Wire<In>,
        is_live: Wire<In>,
        locked: Wire<Out>,
        has_verdict: Flag<Out>,
        is_wrong: Flag<Out>,
        is_served: Wire<In>,
        phase: Reg = PHASE_BITS,
        let prbs = PrbsOptions { prbs: Prbs::ALL[index % 4], width: 1, is_inverted: index >= 4 };
        sequence: PrbsPredictor = PrbsPredictor::new(prbs, true),
        was_high: Flag,
        checker: PrbsChecker = PrbsChecker::new(prbs),
        let rate = plan.bits_a_clock(index) * (1.0 + OFFSETS_PPM[index] * 1e-6);
        step: Const = Word::new(PHASE_BITS, (rate * f64::from(1 << PHASE_BITS)).round() as u64),
        is_inverted: bool = prbs.is_inverted,
    }
}

impl Logic for Tributary {
    #[hdl_gen]
    fn update(&mut self) {
        self.phase.next = (self.phase.val() + self.step.val()) * !self.rst.val();
        self.sent_clock.next = self.phase[self.phase.width() - 1].val();
        self.sequence.valid.next =
            self.sent_clock.val() && !self.phase[self.phase.width() - 1].val();
        self.sequence.word.next = self.sequence.predicted.val();
        if self.is_inverted {
            self.sent.next = !self.sequence.history[0].val();
        } else {
            self.sent.next = self.sequence.history[0].val();
        }

        self.was_high.next = self.received_clock.val();
        self.checker.rst.next = !self.is_live.val();
        self.checker.sink.valid.next = self.received_clock.val() && !self.was_high.val();
        self.checker.sink.data.next = self.received.val().into();
        self.locked.next = self.checker.locked.val();
        if self.checker.source.valid.val() {
            self.is_wrong.next = self.checker.source.error.val();
        }
        self.has_verdict.next = !self.rst.val()
            && (self.checker.source.valid.val()
                || (self.has_verdict.val() && !self.is_served.val()));
    }
}
