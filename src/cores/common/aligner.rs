//! A pipelined barrel shifter that cuts a word out of a longer run of bits.

use crate::hdl::parts::Mux;
use crate::hdl::prelude::*;

const LAG_BITS_A_STAGE: usize = 2;

block! {
    /// The word that ends a chosen distance before the end of the input.
    /// `word` is the part of `bits` that ends `lag` units before their end. `lag` goes in with `bits`.
    pub struct Aligner(width: usize, most: usize, unit: usize) {
        // For lags from 0 to `most`, in units of `unit` bits.
        let steps = Self::latency(most);
        // The largest shift comes first, as it leaves the fewest bits for the steps after it.
        let low = |step: usize| LAG_BITS_A_STAGE * (steps - 1 - step);
        pub bits: Bus<In> = width + most * unit,
        pub lag: Bus<In> = index_bits(most + 1),
        pub word: Bus<Out> = width,
        let width_before = |low: usize| width + most.min((1 << low) - 1) * unit;
        step: Vec<AlignStep> = (0..steps).map(|step| {
            let choices = ((most >> low(step)) + 1).min(1 << LAG_BITS_A_STAGE);
            let widths = (width_before(low(step) + LAG_BITS_A_STAGE), width_before(low(step)));
            AlignStep::new(widths.0, widths.1, choices, unit << low(step))
        }),
        let delay = |(clocks, step): (usize, &AlignStep)| Clocks(clocks).of(&step.lag);
        step_lag: Vec<Delay> = step.iter().enumerate().map(delay),
        lag_low: Vec<usize> = (0..steps).map(low),
        pub latency: usize = steps,
    }
}

impl Aligner {
    pub fn latency(most: usize) -> usize {
        if most == 0 { 0 } else { index_bits(most + 1).div_ceil(LAG_BITS_A_STAGE) }
    }
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.step.len() {
            self.step_lag[i].next = self.lag[self.lag_low[i]..][..self.step[i].lag.width()].val();
            self.step[i].lag.next = self.step_lag[i].val();
            if i == 0 {
                self.step[i].bits.next = self.bits.val();
            } else {
                self.step[i].bits.next = self.step[i - 1].kept.val();
            }
        }
        if self.latency == 0 {
            self.word.next = self.bits.val();
        } else {
            self.word.next = self.step[self.latency - 1].kept.val();
        }
    }
}

block! {
    /// One step of a barrel shifter.
    struct AlignStep(width_in: usize, width_out: usize, choices: usize, stride: usize) {
        bits: Bus<In> = width_in,
        lag: Bus<In> = index_bits(choices),
        kept: Reg<Out> = width_out,
        let reach = width_out + (choices - 1) * stride;
        padded: Bus = reach,
        choice: Mux = Mux::one_of(choices, width_out),
        choices: usize = choices,
        stride: usize = stride,
        padding: usize = reach - width_in,
    }
}

impl Logic for AlignStep {
    #[hdl_gen]
    fn update(&mut self) {
        self.padded[..self.padding].next = 0.into();
        self.padded[self.padding..].next = self.bits.val();
        for i in 0..self.choices {
            self.choice.choices[Lane(i)].next =
                self.padded[(self.choices - 1 - i) * self.stride..][..self.kept.width()].val();
        }
        self.choice.select.next = self.lag.val();
        self.kept.next = self.choice.chosen.val();
    }
}
