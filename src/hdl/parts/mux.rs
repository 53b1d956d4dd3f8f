//! Choosing one of many words by a binary index.

use crate::hdl::prelude::*;

block! {
    /// A tree of two-way choices, which keeps one word of each group that `select` can tell apart.
    /// An index past the last word gives one of the others.
    pub struct Mux(words: usize, width: usize, select_width: usize) {
        pub choices: Bus<In> = Shape::lanes(words, width),
        pub select: Bus<In> = select_width,
        pub chosen: Bus<Out> = Shape::lanes(words.div_ceil(1 << select_width), width),
        count: Vec<usize> = (0..=select_width).map(|level| words.div_ceil(1 << level)),
        level: Vec<Bus> = count.iter().map(|&count| Shape::lanes(count, width)),
    }
}

impl Mux {
    pub fn one_of(words: usize, width: usize) -> Self {
        Self::new(words, width, index_bits(words))
    }
}

impl Logic for Mux {
    #[hdl_gen]
    fn update(&mut self) {
        self.level[0].next = self.choices.val();
        for k in 0..self.select.width() {
            for i in 0..self.choices.lane_count().div_ceil(2) {
                if 2 * i + 1 < self.count[k] && self.select[k].val() {
                    self.level[k + 1][Lane(i)].next = self.level[k][Lane(2 * i + 1)].val();
                } else if 2 * i < self.count[k] {
                    self.level[k + 1][Lane(i)].next = self.level[k][Lane(2 * i)].val();
                }
            }
        }
        self.chosen.next = self.level[self.select.width()].val();
    }
}

/// An eight-way choice fits the wide multiplexers of one logic tile.
const SELECT_BITS_A_STAGE: usize = 3;

block! {
    /// One of several words, with a register after every few levels of choice. `select` goes in with
    /// the choices.
    pub struct PipelinedMux(words: usize, width: usize) {
        pub choices: Bus<In> = Shape::lanes(words, width),
        pub select: Bus<In> = index_bits(words),
        pub chosen: Bus<Out> = width,
        latency: usize = Self::latency(words),
        let bound = |step: usize| step * index_bits(words) / latency.max(1);
        let bits = |step: usize| bound(step + 1) - bound(step);
        let count = |step: usize| words.div_ceil(1 << bound(step));
        step_select: Vec<Delay> = (0..latency).map(|step| Clocks(step).of(bits(step))),
        step: Vec<Mux> = (0..latency).map(|step| Mux::new(count(step), width, bits(step))),
        kept: Vec<Reg> = (0..latency).map(|step| Shape::lanes(count(step + 1), width)),
        select_bound: Vec<usize> = (0..=latency).map(bound),
    }
}

impl PipelinedMux {
    /// Zero when there is only one choice.
    pub fn latency(choices: usize) -> usize {
        if choices == 1 { 0 } else { index_bits(choices).div_ceil(SELECT_BITS_A_STAGE) }
    }
}

impl Logic for PipelinedMux {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.step.len() {
            self.step_select[i].next =
                self.select[self.select_bound[i]..self.select_bound[i + 1]].val();
            self.step[i].select.next = self.step_select[i].val();
            if i == 0 {
                self.step[i].choices.next = self.choices.val();
            } else {
                self.step[i].choices.next = self.kept[i - 1].val();
            }
            self.kept[i].next = self.step[i].chosen.val();
        }
        if self.latency == 0 {
            self.chosen.next = self.choices.val();
        } else {
            self.chosen.next = self.kept[self.latency - 1].val();
        }
    }
}
