//! Choosing one of many words by a binary index.

use super::Delay;
use crate::hdl::prelude::*;

/// A combinational tree that keeps one of every `2^select_width` choices.
#[derive(LogicBlock)]
pub struct Mux {
    pub choices: Bus<In>,
    pub select: Bus<In>,
    pub chosen: Bus<Out>,
    level: Vec<Bus>,
    count: Vec<Size>,
}

impl Mux {
    /// One of `choices` words. An index past the last gives one of the others.
    pub fn new(choices: usize, width: usize) -> Self {
        Self::partial(choices, width, index_bits(choices))
    }

    fn partial(choices: usize, width: usize, select_width: usize) -> Self {
        let counts = (0..=select_width).map(|level| choices.div_ceil(1 << level));
        Self {
            choices: Bus::lanes(choices, width),
            select: Bus::new(select_width),
            chosen: Bus::lanes(choices.div_ceil(1 << select_width), width),
            level: counts.clone().map(|count| Bus::lanes(count, width)).collect(),
            count: Size::each(counts),
        }
    }
}

impl Logic for Mux {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("mux: A tree of two-way choices.");
        self.level[0].next = self.choices.val();
        for k in 0..self.select.width() {
            for i in 0..self.choices.lane_count().div_ceil(2) {
                if 2 * i + 1 < self.count[k].val() && self.select[k].val() {
                    self.level[k + 1][Lane(i)].next = self.level[k][Lane(2 * i + 1)].val();
                } else if 2 * i < self.count[k].val() {
                    self.level[k + 1][Lane(i)].next = self.level[k][Lane(2 * i)].val();
                }
            }
        }
        self.chosen.next = self.level[self.select.width()].val();
    }
}

/// An eight-way choice fits the wide multiplexers of one logic tile.
const SELECT_BITS_A_STAGE: usize = 3;

/// A [`Mux`] with a register after every few levels. `select` goes in with the choices.
#[derive(LogicBlock)]
pub struct PipelinedMux {
    pub clock: ClockIn,
    pub choices: Bus<In>,
    pub select: Bus<In>,
    pub chosen: Bus<Out>,
    step_select: Vec<Delay>,
    step: Vec<Mux>,
    kept: Vec<Reg>,
    select_bound: Vec<Size>,
    steps: Size,
}

impl PipelinedMux {
    pub fn new(choices: usize, width: usize) -> Self {
        let steps = Self::latency(choices);
        let bound = |step: usize| step * index_bits(choices) / steps.max(1);
        let bits = |step: usize| bound(step + 1) - bound(step);
        let count = |step: usize| choices.div_ceil(1 << bound(step));
        Self {
            clock: ClockIn::new(),
            choices: Bus::lanes(choices, width),
            select: Bus::new(index_bits(choices)),
            chosen: Bus::new(width),
            step_select: (0..steps).map(|step| Delay::new(bits(step), step)).collect(),
            step: (0..steps).map(|step| Mux::partial(count(step), width, bits(step))).collect(),
            kept: (0..steps).map(|step| Reg::lanes(count(step + 1), width)).collect(),
            select_bound: Size::each((0..=steps).map(bound)),
            steps: Size::new(steps),
        }
    }

    /// Zero when there is only one choice.
    pub fn latency(choices: usize) -> usize {
        if choices == 1 { 0 } else { index_bits(choices).div_ceil(SELECT_BITS_A_STAGE) }
    }
}

impl Logic for PipelinedMux {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("pipelined_mux: One of several words, registered.");
        for i in 0..self.step.len() {
            clock!(self, clock, step_select[i], kept[i]);
            self.step_select[i].d.next =
                self.select[self.select_bound[i].val()..self.select_bound[i + 1].val()].val();
            self.step[i].select.next = self.step_select[i].q.val();
            if i == 0 {
                self.step[i].choices.next = self.choices.val();
            } else {
                self.step[i].choices.next = self.kept[i - 1].val();
            }
            self.kept[i].next = self.step[i].chosen.val();
        }
        if self.steps.val() == 0 {
            self.chosen.next = self.choices.val();
        } else {
            self.chosen.next = self.kept[self.steps.val() - 1].val();
        }
    }
}
