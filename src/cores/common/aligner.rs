//! A pipelined barrel shifter that cuts a word out of a longer run of bits.

use crate::hdl::parts::{Delay, Mux};
use crate::hdl::prelude::*;

const LAG_BITS_A_STAGE: usize = 2;

/// `word` is the part of `bits` that ends `lag` units before their end. `lag` goes in with `bits`.
#[derive(LogicBlock)]
pub struct Aligner {
    pub clock: ClockIn,
    pub bits: Bus<In>,
    pub lag: Bus<In>,
    pub word: Bus<Out>,
    step_lag: Vec<Delay>,
    step: Vec<AlignStep>,
    lag_low: Vec<Size>,
    steps: Size,
}

impl Aligner {
    /// For lags from 0 to `most`, in units of `unit` bits.
    pub fn new(width: usize, most: usize, unit: usize) -> Self {
        let steps = Self::latency(most);
        // The largest shift comes first, as it leaves the fewest bits for the steps after it.
        let low = |step: usize| LAG_BITS_A_STAGE * (steps - 1 - step);
        let width_before = |low: usize| width + most.min((1 << low) - 1) * unit;
        let step: Vec<_> = (0..steps)
            .map(|step| {
                let choices = ((most >> low(step)) + 1).min(1 << LAG_BITS_A_STAGE);
                let widths = (width_before(low(step) + LAG_BITS_A_STAGE), width_before(low(step)));
                AlignStep::new(widths.0, widths.1, choices, unit << low(step))
            })
            .collect();
        let delay = |(clocks, step): (usize, &AlignStep)| Delay::new(step.lag.width(), clocks);
        Self {
            clock: ClockIn::new(),
            bits: Bus::new(width + most * unit),
            lag: Bus::new(index_bits(most + 1)),
            word: Bus::new(width),
            step_lag: step.iter().enumerate().map(delay).collect(),
            step,
            lag_low: Size::each((0..steps).map(low)),
            steps: Size::new(steps),
        }
    }

    pub fn latency(most: usize) -> usize {
        if most == 0 { 0 } else { index_bits(most + 1).div_ceil(LAG_BITS_A_STAGE) }
    }
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("aligner: The word that ends a chosen distance before the end of the input.");
        for i in 0..self.step.len() {
            clock!(self, clock, step_lag[i], step[i]);
            self.step_lag[i].d.next =
                self.lag[self.lag_low[i].val()..][..self.step[i].lag.width()].val();
            self.step[i].lag.next = self.step_lag[i].q.val();
            if i == 0 {
                self.step[i].bits.next = self.bits.val();
            } else {
                self.step[i].bits.next = self.step[i - 1].kept.val();
            }
        }
        if self.steps.val() == 0 {
            self.word.next = self.bits.val();
        } else {
            self.word.next = self.step[self.steps.val() - 1].kept.val();
        }
    }
}

#[derive(LogicBlock)]
struct AlignStep {
    clock: ClockIn,
    bits: Bus<In>,
    lag: Bus<In>,
    kept: Reg<Out>,
    padded: Bus,
    choice: Mux,
    choices: Size,
    stride: Size,
    padding: Size,
}

impl AlignStep {
    fn new(width_in: usize, width_out: usize, choices: usize, stride: usize) -> Self {
        let reach = width_out + (choices - 1) * stride;
        Self {
            clock: ClockIn::new(),
            bits: Bus::new(width_in),
            lag: Bus::new(index_bits(choices)),
            kept: Reg::new(width_out),
            padded: Bus::new(reach),
            choice: Mux::new(choices, width_out),
            choices: Size::new(choices),
            stride: Size::new(stride),
            padding: Size::new(reach - width_in),
        }
    }
}

impl Logic for AlignStep {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("align_step: One step of a barrel shifter.");
        clock!(self, clock, kept);
        self.padded[..self.padding.val()].next = 0.into();
        self.padded[self.padding.val()..].next = self.bits.val();
        for i in 0..self.choices.val() {
            self.choice.choices[Lane(i)].next = self.padded
                [(self.choices.val() - 1 - i) * self.stride.val()..][..self.kept.width()]
                .val();
        }
        self.choice.select.next = self.lag.val();
        self.kept.next = self.choice.chosen.val();
    }
}
