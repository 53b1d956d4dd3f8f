//! The key equations of interleaved codewords.

use crate::cores::common::{Burst, FrameCounter};
use crate::cores::fec::decoder::SolverBank;
use crate::cores::fec::equations::Equations;
use crate::hdl::prelude::*;

block! {
    /// Gives the codewords of a block to the solvers in turn, and gathers their solutions into one.
    pub struct SolverRounds(equations: Equations, block_words: usize) {
        let (rounds, one) = (equations.rounds(block_words), equations.of_one_codeword());
        let syndromes = Shape::lanes(equations.codewords, one.syndrome_bits());
        let layout = Layout::data(syndromes).error();
        /// With any locators of erasures on `in_ctrl`. With `in_error` the block is rejected.
        pub sink: Stream<In> = if equations.takes_erasures { layout.ctrl(syndromes) } else { layout },
        pub source: Stream<Out> = Layout::data(equations.solution_bits()).marks_delayed(Clocks(1)),

        waiting: Reg = syndromes,
        waiting_erasures: Option<Reg> = equations.takes_erasures.then_some(syndromes),
        is_rejected: Flag,
        all_rounds: Burst = Burst::new(rounds.count * rounds.clocks),
        round: FrameCounter = FrameCounter::new(rounds.clocks),
        round_begins: Wire,
        bank: Vec<SolverBank> = (0..rounds.banks).map(|_| SolverBank::new(one, rounds.clocks)),
        given_bits: usize = rounds.banks * one.syndrome_bits(),
        staying_bits: usize = waiting.width() - given_bits,

        solved: FrameCounter = FrameCounter::new(rounds.count),
        coefficients: Reg = Shape::lanes(equations.codewords, one.coefficient_bits()),
        /// The codewords that make way for those of a round.
        earlier: usize = equations.codewords - rounds.banks,
        earlier_bits: usize = earlier * one.coefficient_bits(),
        sign_bit: usize = one.solution_bits() - 2,
        slack: Reg = equations.slack_bits() - 1,
        slack_sum: Bus = &slack,
        is_hopeless: Flag,
        has_hopeless: Wire,
        pub latency: usize =
            (&all_rounds, (rounds.count - 1) * rounds.clocks, &bank[0], &source).latency(),
    }
}

impl Logic for SolverRounds {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep the syndromes, and give the solvers the next ones in each round.");
        self.all_rounds.start.next = self.sink.valid.val();
        self.round.valid.next = self.all_rounds.valid.val();
        self.round.restart.next = false;
        self.round_begins.next = self.all_rounds.valid.val() && self.round.first.val();
        if self.sink.valid.val() {
            self.waiting.next = self.sink.data.val();
            self.is_rejected.next = self.sink.error.val();
        } else if self.round_begins.val() {
            self.waiting[..self.staying_bits].next = self.waiting[self.given_bits..].val();
        }
        if self.waiting_erasures.is_some {
            if self.sink.valid.val() {
                self.waiting_erasures.next = self.sink.ctrl.val();
            } else if self.round_begins.val() {
                self.waiting_erasures[..self.staying_bits].next =
                    self.waiting_erasures[self.given_bits..].val();
            }
        }
        for i in 0..self.bank.len() {
            self.bank[i].sink.valid.next = self.round_begins.val();
            self.bank[i].sink.data.next = self.waiting[Lane(i)].val();
            self.bank[i].sink.error.next = self.is_rejected.val();
            if self.waiting_erasures.is_some {
                self.bank[i].sink.ctrl.next = self.waiting_erasures[Lane(i)].val();
            }
        }

        comment!("Step 2: gather the polynomials, and add up the slack.");
        self.solved.valid.next = self.bank[0].source.valid.val();
        self.solved.restart.next = false;
        self.slack_sum.next = self.slack.val() * !self.solved.first.val();
        self.has_hopeless.next = self.is_hopeless.val() && !self.solved.first.val();
        for i in 0..self.bank.len() {
            self.slack_sum.next = self.slack_sum.val()
                + self.bank[i].source.data[self.coefficients.lane_width()..self.sign_bit].val();
            self.has_hopeless.next =
                self.has_hopeless.val() || self.bank[i].source.data[self.sign_bit..].val().any();
        }
        if self.bank[0].source.valid.val() {
            self.coefficients[..self.earlier_bits].next =
                self.coefficients[self.coefficients.width() - self.earlier_bits..].val();
            for i in 0..self.bank.len() {
                self.coefficients[Lane(self.earlier + i)].next =
                    self.bank[i].source.data[..self.coefficients.lane_width()].val();
            }
            self.slack.next = self.slack_sum.val();
            self.is_hopeless.next = self.has_hopeless.val();
        }

        comment!("Step 3: hand them over after the last round.");
        self.source.valid.next = self.bank[0].source.valid.val() && self.solved.last.val();
        self.source.data[..self.coefficients.width()].next = self.coefficients.val();
        self.source.data[self.coefficients.width()..][..self.slack.width() + 1].next =
            self.slack.val();
        self.source.data[self.coefficients.width() + self.slack.width() + 1].next =
            self.is_hopeless.val();
    }
}
