//! Choosing among the phases that pass.

use crate::hdl::parts::{Mux, PipelinedMux};
use crate::hdl::prelude::*;

block! {
    /// The first phase that passes, and the verdict on the one being followed.
    /// Tells whether any phase passes and which is the first, and whether the `followed` one does.
    pub struct FirstHit(phases: usize, frame_words: usize) {
        pub hits: Bus<In> = phases,
        pub followed: Bus<In> = index_bits(phases),
        pub any: Wire<Out>,
        pub first: Bus<Out> = index_bits(phases),
        pub followed_passes: Wire<Out>,
        let rounds = Self::latency(phases);
        let choosing = Some(PipelinedMux::latency(phases)).filter(|&clocks| clocks < frame_words);
        let round =
            |round: usize| Knockout::new(phases.div_ceil(1 << (2 * round)), index_bits(phases));
        round: Vec<Knockout> = (0..rounds).map(round),
        waiting_hits: Delay = Clocks(rounds - choosing.unwrap_or(0)).of(phases),
        /// `followed` is set a frame ahead, so a long enough frame leaves time for a pipeline.
        early_choice: Option<PipelinedMux> = choosing.map(|_| PipelinedMux::new(phases, 1)),
        late_choice: Option<Mux> = choosing.is_none().then(|| Mux::one_of(phases, 1)),
        rounds: usize = rounds,
    }
}

impl FirstHit {
    pub fn latency(phases: usize) -> usize {
        if phases == 1 { 0 } else { index_bits(phases).div_ceil(2) }
    }
}

impl Logic for FirstHit {
    #[hdl_gen]
    fn update(&mut self) {
        for k in 0..self.round.len() {
            if k == 0 {
                self.round[k].hits.next = self.hits.val();
                for i in 0..self.hits.width() {
                    self.round[k].phases[Lane(i)].next = i.into();
                }
            } else {
                self.round[k].hits.next = self.round[k - 1].winner_hits.val();
                self.round[k].phases.next = self.round[k - 1].winners.val();
            }
        }
        if self.rounds == 0 {
            self.any.next = self.hits[0].val();
            self.first.next = 0.into();
        } else {
            self.any.next = self.round[self.rounds - 1].winner_hits[0].val();
            self.first.next = self.round[self.rounds - 1].winners.val();
        }

        self.waiting_hits.next = self.hits.val();
        if self.early_choice.is_some {
            self.early_choice.choices.next = self.waiting_hits.val();
            self.early_choice.select.next = self.followed.val();
            self.followed_passes.next = self.early_choice.chosen[0].val();
        }
        if self.late_choice.is_some {
            self.late_choice.choices.next = self.waiting_hits.val();
            self.late_choice.select.next = self.followed.val();
            self.followed_passes.next = self.late_choice.chosen[0].val();
        }
    }
}

block! {
    /// The first hit of every four.
    struct Knockout(entrants: usize, phase_bits: usize) {
        hits: Bus<In> = entrants,
        phases: Bus<In> = Shape::lanes(entrants, phase_bits),
        let groups = entrants.div_ceil(4);
        winner_hits: Reg<Out> = groups,
        winners: Reg<Out> = Shape::lanes(groups, phase_bits),
        bound: Vec<usize> = (0..=groups).map(|group| entrants.min(4 * group)),
    }
}

impl Logic for Knockout {
    #[hdl_gen]
    fn update(&mut self) {
        for g in 0..self.winner_hits.width() {
            self.winner_hits[g].next = self.hits[4 * g..self.bound[g + 1]].val().any();
            self.winners[Lane(g)].next = self.phases[Lane(self.bound[g + 1] - 1)].val();
            for back in 2..5usize {
                if 4 * g + back <= self.bound[g + 1] && self.hits[self.bound[g + 1] - back].val() {
                    self.winners[Lane(g)].next = self.phases[Lane(self.bound[g + 1] - back)].val();
                }
            }
        }
    }
}
