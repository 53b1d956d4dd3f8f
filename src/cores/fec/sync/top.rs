//! The top block of `fec-sync`.

use super::first_hit::FirstHit;
use super::lock::FrameLock;
use super::options::SyncParameters;
use super::sweep::{LagSweep, lag_unit};
use super::windows::WindowChecks;
use crate::cores::common::Aligner;
use crate::hdl::prelude::*;
use crate::model::fec::search::SearchPlan;

block! {
    /// Finds the frames on a line without markers, by checking a frame's worth of bits (a window)
    /// after every word. A window's lag is how many bits before the end of the newest word it ends.
    /// A group of neighbouring lags, the phases, is checked at once, and one that passes is a hit.
    pub struct FecSync(parameters: &SyncParameters) {
        let SearchPlan { word_bits, phases, is_supervised, .. } = parameters.plan;
        pub sink: Stream<In> = word_bits,
        /// Drops the boundary. It is for the decoder that judges the frames.
        pub give_up: Option<Wire<In>> = is_supervised.then_some(()),

        previous: Reg = word_bits,
        let unit = lag_unit(&parameters.plan);
        /// Moves to the group of phases being tried.
        coarse: Aligner =
            Aligner::new(word_bits + phases - 1, parameters.plan.last_lag() / unit, unit),
        /// A word at that lag, after the earlier bits that the other phases need.
        aligned: Stream = Layout::data(coarse.word.width()).marks_delayed(beside(&coarse)),

        windows: WindowChecks = WindowChecks::new(parameters),
        first_hit: FirstHit = FirstHit::new(phases, Some(parameters.plan.frame_words())),
        /// The same word, with the verdict on the windows that end in it.
        judged: Stream = aligned.layout().delayed(beside((&windows, &first_hit))),
        let (judging, leaving) = (beside((&aligned, &judged)), output_clocks(&parameters.plan));
        pub latency: usize = (judging, leaving).latency(),
        let plan = timed_plan(parameters, latency);
        sweep: LagSweep = LagSweep::new(&plan),
        judged_is_filling: BitDelay = judging,
        judged_is_late: BitDelay = judging,
        judged_lag: Delay = judging.of(&sweep.lag),

        drops_boundary: Wire,
        lock: FrameLock = FrameLock::new(&plan),
        held_lag: Reg = &sweep.lag,
        held_phase: Reg = &first_hit.phase,

        /// Moves to the phase that was hit.
        fine: Aligner = Aligner::new(word_bits, phases - 1, 1),
        pub source: Stream<Out> = Layout::data(word_bits)
            .first()
            .marks_delayed(leaving.after(&lock.source))
            .data_delayed(leaving.after(&fine)),
        pub locked: FlagDelay<Out> = leaving,
    }
}

/// From the verdict on a word to that word on the output.
fn output_clocks(plan: &SearchPlan) -> Clocks {
    Clocks(Aligner::latency(plan.phases - 1).max(1))
}

/// The plan that hardware of this latency follows.
pub fn timed_plan(parameters: &SyncParameters, latency: usize) -> SearchPlan {
    let judging = beside(latency).after(output_clocks(&parameters.plan));
    SearchPlan { reaction: judging.latency() + 1, ..parameters.plan.clone() }
}

impl Logic for FecSync {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: cut a word out of the line at the lag being tried.");
        if self.rst.val() {
            self.previous.next = 0.into();
        } else if self.sink.valid.val() {
            self.previous.next = self.sink.data.val();
        }
        self.sweep.valid.next = self.sink.valid.val();
        self.sweep.hold.next = self.lock.is_tracking.val();
        self.sweep.held_lag.next = self.held_lag.val();
        self.coarse.bits[..self.sink.data.width() - 1].next = self.previous[1..].val();
        self.coarse.bits[self.sink.data.width() - 1..].next = self.sink.data.val();
        self.coarse.lag.next = self.sweep.lag.val();
        self.aligned.valid.next = self.sink.valid.val();
        self.aligned.data.next = self.coarse.word.val();

        comment!("Step 2: check the windows that end with it.");
        Stream::join(&mut self.aligned, &mut self.windows.sink);
        self.first_hit.hits.next = self.windows.hits.val();
        self.first_hit.followed.next = self.held_phase.val();
        Stream::join(&mut self.aligned, &mut self.judged);
        self.judged_is_filling.next = self.sweep.is_filling.val();
        self.judged_is_late.next = self.sweep.is_late.val();
        self.judged_lag.next = self.sweep.lag.val();

        comment!("Step 3: follow the boundary of a hit.");
        self.drops_boundary.next = self.rst.val() || (self.give_up.is_some && self.give_up.val());
        self.lock.rst.next = self.drops_boundary.val();
        self.lock.valid.next = self.judged.valid.val();
        self.lock.hit.next = self.first_hit.any.val() && !self.judged_is_filling.val();
        self.lock.is_late.next = self.judged_is_late.val();
        self.lock.passes.next = self.first_hit.followed_passes.val();
        if !self.lock.is_tracking.val() {
            self.held_lag.next = self.judged_lag.val();
            self.held_phase.next = self.first_hit.phase.val();
        }

        comment!("Step 4: send the frames on.");
        self.fine.bits.next = self.judged.data.val();
        self.fine.lag.next = self.held_phase.val();
        self.source.rst.next = self.drops_boundary.val();
        Marks::join(&mut self.lock.source, &mut self.source);
        self.source.data.next = self.fine.word.val();
        self.locked.rst.next = self.drops_boundary.val();
        self.locked.next = self.lock.locked.val();
    }
}
