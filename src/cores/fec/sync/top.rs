//! The top block of `fec-sync`.

use super::first_hit::FirstHit;
use super::lock::Lock;
use super::options::SyncParameters;
use super::sweep::{Sweep, lag_unit};
use super::windows::Windows;
use crate::cores::common::Aligner;
use crate::hdl::prelude::*;
use crate::model::fec::search::SearchPlan;

block! {
    pub struct FrameSync(parameters: &SyncParameters) {
        let SearchPlan { word_bits, phases, .. } = parameters.plan;
        pub sink: Stream<In> = word_bits,
        let unit = lag_unit(&parameters.plan);
        let last_lag = parameters.plan.last_lag() / unit;
        windows: Windows = Windows::new(parameters),
        let (aligning, testing) =
            (Aligner::latency(last_lag), windows.latency() + FirstHit::latency(phases));
        let (judged, leaving) = (aligning + testing, output_clocks(&parameters.plan));
        let plan = timed_plan(parameters, judged + leaving);
        /// Only a supervised search has this port.
        pub give_up: Option<Wire<In>> = plan.is_supervised.then_some(()),
        pub source: Stream<Out> = Layout::data(word_bits).first(),
        pub locked: Wire<Out>,
        restarts: Wire,
        previous: Reg = word_bits,
        sweep: Sweep = Sweep::new(&plan),
        /// Moves to the group of phases being tried.
        coarse: Aligner = Aligner::new(word_bits + phases - 1, last_lag, unit),
        aligned_valid: FlagDelay = Clocks(aligning),
        first_hit: FirstHit = FirstHit::new(phases, plan.frame_words()),
        judged_valid: FlagDelay = Clocks(testing),
        judged_filling: BitDelay = Clocks(judged),
        judged_late: BitDelay = Clocks(judged),
        judged_lag: Delay = Clocks(judged).of(index_bits(last_lag + 1)),
        judged_bits: Delay = Clocks(testing).of(word_bits + phases - 1),
        lock: Lock = Lock::new(&plan),
        held_lag: Reg = index_bits(last_lag + 1),
        held_phase: Reg = index_bits(phases),
        /// Moves to the phase that was hit.
        fine: Aligner = Aligner::new(word_bits, phases - 1, 1),
        word: Delay = Clocks(leaving - Aligner::latency(phases - 1)).of(word_bits),
        word_valid: FlagDelay = Clocks(leaving - 1),
        word_first: FlagDelay = Clocks(leaving - 1),
        word_locked: FlagDelay = Clocks(leaving),
        pub latency: usize = judged + leaving,
    }
}

/// Clocks from the verdict on a word to that word on the output.
fn output_clocks(plan: &SearchPlan) -> usize {
    Aligner::latency(plan.phases - 1).max(1)
}

/// The plan that hardware of this latency follows.
pub fn timed_plan(parameters: &SyncParameters, latency: usize) -> SearchPlan {
    SearchPlan {
        reaction: latency - output_clocks(&parameters.plan) + 1,
        ..parameters.plan.clone()
    }
}

impl Logic for FrameSync {
    #[hdl_gen]
    fn update(&mut self) {
        self.restarts.next = self.rst.val();
        if self.give_up.is_some {
            self.restarts.next = self.rst.val() || self.give_up.val();
        }
        if self.rst.val() {
            self.previous.next = 0.into();
        } else if self.sink.valid.val() {
            self.previous.next = self.sink.data.val();
        }

        comment!("Step 1: cut a word out of the line at the lag being tried.");
        self.sweep.valid.next = self.sink.valid.val();
        self.sweep.hold.next = self.lock.tracking.val();
        self.sweep.held_lag.next = self.held_lag.val();
        self.coarse.bits[..self.sink.data.width() - 1].next = self.previous[1..].val();
        self.coarse.bits[self.sink.data.width() - 1..].next = self.sink.data.val();
        self.coarse.lag.next = self.sweep.lag.val();
        self.aligned_valid.next = self.sink.valid.val();

        comment!("Step 2: check the window that ends with it.");
        self.windows.valid.next = self.aligned_valid.val();
        self.windows.bits.next = self.coarse.word.val();
        self.first_hit.hits.next = self.windows.hits.val();
        self.first_hit.followed.next = self.held_phase.val();
        self.judged_valid.next = self.aligned_valid.val();
        self.judged_filling.next = self.sweep.filling.val();
        self.judged_late.next = self.sweep.late.val();
        self.judged_lag.next = self.sweep.lag.val();
        self.judged_bits.next = self.coarse.word.val();

        comment!("Step 3: follow the boundary of a hit.");
        self.lock.rst.next = self.restarts.val();
        self.lock.valid.next = self.judged_valid.val();
        self.lock.hit.next = self.first_hit.any.val() && !self.judged_filling.val();
        self.lock.late.next = self.judged_late.val();
        self.lock.passes.next = self.first_hit.followed_passes.val();
        if !self.lock.tracking.val() {
            self.held_lag.next = self.judged_lag.val();
            self.held_phase.next = self.first_hit.first.val();
        }

        comment!("Step 4: send the frames on.");
        self.fine.bits.next = self.judged_bits.val();
        self.fine.lag.next = self.held_phase.val();
        self.word.next = self.fine.word.val();
        self.word_valid.rst.next = self.restarts.val();
        self.word_valid.next = self.lock.source.valid.val();
        self.word_first.rst.next = self.restarts.val();
        self.word_first.next = self.lock.source.first.val();
        self.word_locked.rst.next = self.restarts.val();
        self.word_locked.next = self.lock.locked.val();
        self.source.data.next = self.word.val();
        self.source.valid.next = self.word_valid.val();
        self.source.first.next = self.word_first.val();
        self.locked.next = self.word_locked.val();
    }
}
