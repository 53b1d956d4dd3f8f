//! Choosing among the phases that pass.

use crate::hdl::parts::{Delay, Mux, PipelinedMux};
use crate::hdl::prelude::*;

/// Tells whether any phase passes and which is the first, and whether the `followed` one does.
#[derive(LogicBlock)]
pub struct FirstHit {
    pub clock: ClockIn,
    pub hits: Bus<In>,
    pub followed: Bus<In>,
    pub any: Wire<Out>,
    pub first: Bus<Out>,
    pub followed_passes: Wire<Out>,
    round: Vec<Knockout>,
    waiting_hits: Delay,
    /// `followed` is set a frame ahead, so a long enough frame leaves time for a pipeline.
    early_choice: Vec<PipelinedMux>,
    late_choice: Vec<Mux>,
    rounds: Size,
}

impl FirstHit {
    pub fn new(phases: usize, frame_words: usize) -> Self {
        let rounds = Self::latency(phases);
        let choosing = Some(PipelinedMux::latency(phases)).filter(|&clocks| clocks < frame_words);
        let round =
            |round: usize| Knockout::new(phases.div_ceil(1 << (2 * round)), index_bits(phases));
        Self {
            clock: ClockIn::new(),
            hits: Bus::new(phases),
            followed: Bus::new(index_bits(phases)),
            any: Wire::new(),
            first: Bus::new(index_bits(phases)),
            followed_passes: Wire::new(),
            round: (0..rounds).map(round).collect(),
            waiting_hits: Delay::new(phases, rounds - choosing.unwrap_or(0)),
            early_choice: Vec::from_iter(choosing.map(|_| PipelinedMux::new(phases, 1))),
            late_choice: Vec::from_iter(choosing.is_none().then(|| Mux::new(phases, 1))),
            rounds: Size::new(rounds),
        }
    }

    pub fn latency(phases: usize) -> usize {
        if phases == 1 { 0 } else { index_bits(phases).div_ceil(2) }
    }
}

impl Logic for FirstHit {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "first_hit: The first phase that passes, and the verdict on the one being followed."
        );
        clock!(self, clock, waiting_hits);
        for k in 0..self.round.len() {
            clock!(self, clock, round[k]);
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
        if self.rounds.val() == 0 {
            self.any.next = self.hits[0].val();
            self.first.next = 0.into();
        } else {
            self.any.next = self.round[self.rounds.val() - 1].winner_hits[0].val();
            self.first.next = self.round[self.rounds.val() - 1].winners.val();
        }

        self.waiting_hits.d.next = self.hits.val();
        for k in 0..self.early_choice.len() {
            clock!(self, clock, early_choice[k]);
            self.early_choice[k].choices.next = self.waiting_hits.q.val();
            self.early_choice[k].select.next = self.followed.val();
            self.followed_passes.next = self.early_choice[k].chosen[0].val();
        }
        for k in 0..self.late_choice.len() {
            self.late_choice[k].choices.next = self.waiting_hits.q.val();
            self.late_choice[k].select.next = self.followed.val();
            self.followed_passes.next = self.late_choice[k].chosen[0].val();
        }
    }
}

#[derive(LogicBlock)]
struct Knockout {
    clock: ClockIn,
    hits: Bus<In>,
    phases: Bus<In>,
    winner_hits: Reg<Out>,
    winners: Reg<Out>,
    bound: Vec<Size>,
}

impl Knockout {
    fn new(entrants: usize, phase_bits: usize) -> Self {
        let winners = entrants.div_ceil(4);
        Self {
            clock: ClockIn::new(),
            hits: Bus::new(entrants),
            phases: Bus::lanes(entrants, phase_bits),
            winner_hits: Reg::new(winners),
            winners: Reg::lanes(winners, phase_bits),
            bound: Size::each((0..=winners).map(|group| entrants.min(4 * group))),
        }
    }
}

impl Logic for Knockout {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("knockout: The first hit of every four.");
        clock!(self, clock, winner_hits, winners);
        for g in 0..self.winner_hits.width() {
            self.winner_hits[g].next = self.hits[4 * g..self.bound[g + 1].val()].val().any();
            self.winners[Lane(g)].next = self.phases[Lane(self.bound[g + 1].val() - 1)].val();
            for back in 2..5usize {
                if 4 * g + back <= self.bound[g + 1].val()
                    && self.hits[self.bound[g + 1].val() - back].val()
                {
                    self.winners[Lane(g)].next =
                        self.phases[Lane(self.bound[g + 1].val() - back)].val();
                }
            }
        }
    }
}
