//! Choosing among the phases that pass.

use crate::hdl::parts::{Mux, PipelinedMux};
use crate::hdl::prelude::*;

block! {
    /// A pipelined priority encoder. It tells whether any phase passes and which is the first, and
    /// whether the one being followed passes.
    pub struct FirstHit(phases: usize, frame_words: Option<usize>) {
        pub hits: Bus<In> = phases,
        /// The phase of the boundary being followed.
        pub followed: Option<Bus<In>> = frame_words.map(|_| index_bits(phases)),
        pub any: Wire<Out>,
        pub phase: Bus<Out> = index_bits(phases),
        pub followed_passes: Option<Wire<Out>> = frame_words.map(drop),
        pub latency: usize = if phases == 1 { 0 } else { phase.width().div_ceil(2) },
        stage: Vec<PriorityStage> = (0..latency)
            .map(|stage| PriorityStage::new(phases.div_ceil(1 << (2 * stage)), phase.width())),
        let has_time = frame_words.map(|words| PipelinedMux::latency(phases) < words);
        /// `followed` is set a frame ahead, so a long enough frame leaves time for a pipeline.
        early_choice: Option<PipelinedMux> = (has_time == Some(true)).then(|| PipelinedMux::new(phases, 1)),
        late_choice: Option<Mux> = (has_time == Some(false)).then(|| Mux::one_of(phases, 1)),
        late_hits: Option<Delay> = has_time.map(|_| beside(latency).after(&early_choice).of(phases)),
    }
}

impl Logic for FirstHit {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the first hit, among four times as many phases in each clock.");
        for k in 0..self.stage.len() {
            if k == 0 {
                self.stage[k].hits.next = self.hits.val();
                for i in 0..self.hits.width() {
                    self.stage[k].phases[Lane(i)].next = i.into();
                }
            } else {
                self.stage[k].hits.next = self.stage[k - 1].group_hits.val();
                self.stage[k].phases.next = self.stage[k - 1].group_phases.val();
            }
        }
        if self.latency == 0 {
            self.any.next = self.hits[0].val();
            self.phase.next = 0.into();
        } else {
            self.any.next = self.stage[self.latency - 1].group_hits[0].val();
            self.phase.next = self.stage[self.latency - 1].group_phases.val();
        }

        if self.followed.is_some {
            comment!("Step 2: pick out the verdict on the phase being followed.");
            self.late_hits.next = self.hits.val();
            if self.early_choice.is_some {
                self.early_choice.choices.next = self.late_hits.val();
                self.early_choice.select.next = self.followed.val();
                self.followed_passes.next = self.early_choice.chosen[0].val();
            } else {
                self.late_choice.choices.next = self.late_hits.val();
                self.late_choice.select.next = self.followed.val();
                self.followed_passes.next = self.late_choice.chosen[0].val();
            }
        }
    }
}

block! {
    /// One clock of a priority encoder: of every four phases, it keeps the first that is a hit.
    struct PriorityStage(count: usize, phase_bits: usize) {
        hits: Bus<In> = count,
        phases: Bus<In> = Shape::lanes(count, phase_bits),
        let groups = count.div_ceil(4);
        group_hits: Reg<Out> = groups,
        group_phases: Reg<Out> = Shape::lanes(groups, phase_bits),
        bound: Vec<usize> = (0..=groups).map(|group| count.min(4 * group)),
    }
}

impl Logic for PriorityStage {
    #[hdl_gen]
    fn update(&mut self) {
        for g in 0..self.group_hits.width() {
            self.group_hits[g].next = self.hits[4 * g..self.bound[g + 1]].val().any();
            self.group_phases[Lane(g)].next = self.phases[Lane(self.bound[g + 1] - 1)].val();
            for back in 2..5usize {
                if 4 * g + back <= self.bound[g + 1] && self.hits[self.bound[g + 1] - back].val() {
                    self.group_phases[Lane(g)].next =
                        self.phases[Lane(self.bound[g + 1] - back)].val();
                }
            }
        }
    }
}
