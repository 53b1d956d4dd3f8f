//! A multiplex, with its traffic: each tributary has a PRBS and a rate of its own.

use crate::cores::PrbsOptions;
use crate::cores::common::FrameCounter;
use crate::cores::mux::MuxPlan;
use crate::cores::prbs::checker::PrbsChecker;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::hdl::{Hardware, Socket};
use crate::model::prbs::Prbs;
use crate::tester::socket::MultiplexPorts;

const OFFSETS_PPM: [f64; 8] = [700.0, -900.0, 300.0, -500.0, 100.0, -100.0, 900.0, -700.0];
const PHASE_BITS: usize = 26;

block! {
    /// A link, between a source and a checker for each of its tributaries.
    pub struct TributaryLoad(link: Box<dyn Hardware>, plan: &MuxPlan) {
        let link = Socket::new(link, MultiplexPorts::new);
        is_on: Wire<In>,
        /// Not used, as the PHY runs at just the link's rate.
        has_room: Wire<In>,
        line_sink: Stream<In> = &link.line_sink,
        line_source: Stream<Out> = &link.line_source,
        locked: Flag<Out>,
        /// Whether each bit that is checked is wrong, whatever its tributary.
        errors: Stream<Out> = Layout::data(1).registered(),
        let count = plan.slots.tributaries();
        tributary: Vec<TributaryTester> =
            (0..count).map(|index| TributaryTester::new(index, plan)),
        word_timer: FrameCounter = FrameCounter::new(plan.clocks_a_word()),
        link: Socket<MultiplexPorts> = link,
        /// These four have a bit for each tributary.
        locks: Bus = count,
        waiting: Bus = count,
        wrong: Bus = count,
        served: Bus = count,
    }
}

impl Logic for TributaryLoad {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Send the tributaries, with the link's alarms as its signalling bits.");
        for i in 0..self.tributary.len() {
            self.link.trib_in_clock[i].next = self.tributary[i].sent_clock.val();
            self.link.trib_in_data[i].next = self.tributary[i].sent.val();
        }
        self.word_timer.valid.next = true;
        self.word_timer.restart.next = false;
        self.link.sink.valid.next = self.is_on.val() && self.word_timer.last.val();
        self.link.sink.data.next = self.link.alarm.val();
        Stream::join(&mut self.link.line_source, &mut self.line_source);

        comment!("Check each one as it comes back.");
        Stream::join(&mut self.line_sink, &mut self.link.line_sink);
        for i in 0..self.tributary.len() {
            self.tributary[i].received_clock.next = self.link.trib_out_clock[i].val();
            self.tributary[i].received.next = self.link.trib_out_data[i].val();
            self.tributary[i].is_live.next = self.link.trib_out_live[i].val();
            self.locks[i].next = self.tributary[i].locked.val();
            self.waiting[i].next = self.tributary[i].has_verdict.val();
            self.wrong[i].next = self.tributary[i].is_wrong.val();
        }
        self.locked.next = self.locks.val().all();

        comment!("Pass on one verdict in a clock, the lowest tributary's first.");
        for i in 0..self.tributary.len() {
            self.served[i].next = self.waiting[i].val() && !self.waiting[..i].val().any();
            self.tributary[i].is_served.next = self.served[i].val();
        }
        self.errors.valid.next = self.waiting.val().any();
        self.errors.data[0].next = (self.served.val() & self.wrong.val()).any();
    }
}

block! {
    /// The source and the checker of one tributary. No two have the same sequence, so a mix-up shows.
    struct TributaryTester(index: usize, plan: &MuxPlan) {
        received_clock: Wire<In>,
        received: Wire<In>,
        is_live: Wire<In>,
        is_served: Wire<In>,
        sent_clock: Flag<Out>,
        sent: Wire<Out>,
        locked: Wire<Out>,
        /// A bit has been checked. It stays high until is_served.
        has_verdict: Flag<Out>,
        is_wrong: Flag<Out>,
        let rate = plan.bits_a_clock(index) * (1.0 + OFFSETS_PPM[index] * 1e-6);
        let (bits, step) = if plan.format.is_stuffed {
            (PHASE_BITS, (rate * f64::from(1 << PHASE_BITS)).round() as u64)
        } else {
            let edges_a_word = 8.0 * plan.slots.share(index);
            (index_bits(plan.clocks_a_word()) + 1, edges_a_word as u64)
        };
        phase_step: Const = Word::new(bits, step),
        phase: Reg = bits,
        /// A synchronous tributary's rate must be exact. So its phase is divided from the word's,
        /// and its clock turns over as that wraps.
        wrap: Option<Const> =
            (!plan.format.is_stuffed).then(|| Word::new(bits, plan.clocks_a_word() as u64 - step)),
        is_high: Wire,
        let prbs = PrbsOptions { prbs: Prbs::ALL[index % 4], width: 1, is_inverted: index >= 4 };
        sequence: PrbsPredictor = PrbsPredictor::new(prbs, true),
        is_inverted: bool = prbs.is_inverted,
        was_high: Flag,
        checker: PrbsChecker = PrbsChecker::new(prbs),
    }
}

impl Logic for TributaryTester {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Make the tributary's clock, and send a new bit as it falls.");
        self.phase.next = self.phase.val() + self.phase_step.val();
        if self.wrap.is_some {
            self.is_high.next = self.sent_clock.val() != (self.phase.val() >= self.wrap.val());
            if self.phase.val() >= self.wrap.val() {
                self.phase.next = self.phase.val() - self.wrap.val();
            }
        } else {
            self.is_high.next = self.phase[self.phase.width() - 1].val();
        }
        self.sent_clock.next = self.is_high.val();
        if self.rst.val() {
            self.phase.next = 0.into();
            self.sent_clock.next = false;
        }
        self.sequence.valid.next = self.sent_clock.val() && !self.is_high.val();
        self.sequence.word.next = self.sequence.predicted.val();
        if self.is_inverted {
            self.sent.next = !self.sequence.history[0].val();
        } else {
            self.sent.next = self.sequence.history[0].val();
        }

        comment!("Check a bit as the received clock rises.");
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
