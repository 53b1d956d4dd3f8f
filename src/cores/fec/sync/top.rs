//! The top block of `fec-sync`.

use super::first_hit::FirstHit;
use super::lock::Lock;
use super::options::SyncParameters;
use super::sweep::{Sweep, lag_unit};
use super::windows::Windows;
use crate::cores::common::Aligner;
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::fec::search::Plan;

#[derive(LogicBlock)]
pub struct FrameSync {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    /// Only a supervised search has this port.
    pub give_up: Vec<Wire<In>>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub out_first: Wire<Out>,
    pub locked: Wire<Out>,
    restarts: Wire,
    previous: Reg,
    sweep: Sweep,
    /// Moves to the group of phases being tried.
    coarse: Aligner,
    aligned_valid: FlagDelay,
    windows: Windows,
    first_hit: FirstHit,
    judged_valid: FlagDelay,
    judged_filling: Delay,
    judged_late: Delay,
    judged_lag: Delay,
    judged_bits: Delay,
    lock: Lock,
    held_lag: Reg,
    held_phase: Reg,
    /// Moves to the phase that was hit.
    fine: Aligner,
    word: Delay,
    word_valid: FlagDelay,
    word_first: FlagDelay,
    word_locked: FlagDelay,
    _latency: usize,
}

top_level!(FrameSync: rst, in_valid, in_data => out_valid, out_data, out_first, locked);

/// Clocks from the verdict on a word to that word on the output.
fn output_clocks(plan: &Plan) -> usize {
    Aligner::latency(plan.phases - 1).max(1)
}

/// The plan that hardware of this latency follows.
pub fn timed_plan(parameters: &SyncParameters, latency: usize) -> Plan {
    Plan { reaction: latency - output_clocks(&parameters.plan) + 1, ..parameters.plan.clone() }
}

impl FrameSync {
    pub fn new(parameters: &SyncParameters) -> Self {
        let Plan { word_bits, phases, .. } = parameters.plan;
        let unit = lag_unit(&parameters.plan);
        let last_lag = parameters.plan.last_lag() / unit;
        let windows = Windows::new(parameters);
        let (aligning, testing) =
            (Aligner::latency(last_lag), windows.latency() + FirstHit::latency(phases));
        let (judged, leaving) = (aligning + testing, output_clocks(&parameters.plan));
        let plan = timed_plan(parameters, judged + leaving);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(word_bits),
            out_valid: Wire::new(),
            out_data: Bus::new(word_bits),
            out_first: Wire::new(),
            locked: Wire::new(),
            give_up: Vec::from_iter(plan.is_supervised.then(Wire::new)),
            restarts: Wire::new(),
            previous: Reg::new(word_bits),
            sweep: Sweep::new(&plan),
            coarse: Aligner::new(word_bits + phases - 1, last_lag, unit),
            aligned_valid: FlagDelay::new(aligning),
            windows,
            first_hit: FirstHit::new(phases, plan.frame_words()),
            judged_valid: FlagDelay::new(testing),
            judged_filling: Delay::new(1, judged),
            judged_late: Delay::new(1, judged),
            judged_lag: Delay::new(index_bits(last_lag + 1), judged),
            judged_bits: Delay::new(word_bits + phases - 1, testing),
            lock: Lock::new(&plan),
            held_lag: Reg::new(index_bits(last_lag + 1)),
            held_phase: Reg::new(index_bits(phases)),
            fine: Aligner::new(word_bits, phases - 1, 1),
            word: Delay::new(word_bits, leaving - Aligner::latency(phases - 1)),
            word_valid: FlagDelay::new(leaving - 1),
            word_first: FlagDelay::new(leaving - 1),
            word_locked: FlagDelay::new(leaving),
            _latency: judged + leaving,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for FrameSync {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            previous,
            sweep,
            coarse,
            aligned_valid,
            windows,
            first_hit,
            judged_valid
        );
        clock!(self, clock, judged_filling, judged_late, judged_lag, judged_bits, lock, held_lag);
        clock!(self, clock, held_phase, fine, word, word_valid, word_first, word_locked);
        self.restarts.next = self.rst.val();
        for k in 0..self.give_up.len() {
            self.restarts.next = self.rst.val() || self.give_up[k].val();
        }
        if self.rst.val() {
            self.previous.next = 0.into();
        } else if self.in_valid.val() {
            self.previous.next = self.in_data.val();
        }

        comment!("Step 1: cut a word out of the line at the lag being tried.");
        self.sweep.rst.next = self.rst.val();
        self.sweep.valid.next = self.in_valid.val();
        self.sweep.hold.next = self.lock.tracking.val();
        self.sweep.held_lag.next = self.held_lag.val();
        self.coarse.bits[..self.in_data.width() - 1].next = self.previous[1..].val();
        self.coarse.bits[self.in_data.width() - 1..].next = self.in_data.val();
        self.coarse.lag.next = self.sweep.lag.val();
        self.aligned_valid.rst.next = self.rst.val();
        self.aligned_valid.d.next = self.in_valid.val();

        comment!("Step 2: check the window that ends with it.");
        self.windows.rst.next = self.rst.val();
        self.windows.valid.next = self.aligned_valid.q.val();
        self.windows.bits.next = self.coarse.word.val();
        self.first_hit.hits.next = self.windows.hits.val();
        self.first_hit.followed.next = self.held_phase.val();
        self.judged_valid.rst.next = self.rst.val();
        self.judged_valid.d.next = self.aligned_valid.q.val();
        self.judged_filling.d[0].next = self.sweep.filling.val();
        self.judged_late.d[0].next = self.sweep.late.val();
        self.judged_lag.d.next = self.sweep.lag.val();
        self.judged_bits.d.next = self.coarse.word.val();

        comment!("Step 3: follow the boundary of a hit.");
        self.lock.rst.next = self.restarts.val();
        self.lock.valid.next = self.judged_valid.q.val();
        self.lock.hit.next = self.first_hit.any.val() && !self.judged_filling.q[0].val();
        self.lock.late.next = self.judged_late.q[0].val();
        self.lock.passes.next = self.first_hit.followed_passes.val();
        if !self.lock.tracking.val() {
            self.held_lag.next = self.judged_lag.q.val();
            self.held_phase.next = self.first_hit.first.val();
        }

        comment!("Step 4: send the frames on.");
        self.fine.bits.next = self.judged_bits.q.val();
        self.fine.lag.next = self.held_phase.val();
        self.word.d.next = self.fine.word.val();
        self.word_valid.rst.next = self.restarts.val();
        self.word_valid.d.next = self.lock.out_valid.val();
        self.word_first.rst.next = self.restarts.val();
        self.word_first.d.next = self.lock.out_first.val();
        self.word_locked.rst.next = self.restarts.val();
        self.word_locked.d.next = self.lock.locked.val();
        self.out_data.next = self.word.q.val();
        self.out_valid.next = self.word_valid.q.val();
        self.out_first.next = self.word_first.q.val();
        self.locked.next = self.word_locked.q.val();
    }
}
