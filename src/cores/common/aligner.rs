//! A pipelined barrel shifter that cuts a word out of a longer run of bits.

use crate::hdl::parts::Mux;
use crate::hdl::prelude::*;

const LAG_BITS_A_STAGE: usize = 2;

block! {
    /// A pipelined barrel shifter. It gives the word that ends `lag` units before the end of `bits`.
    pub struct Aligner(width: usize, most: usize, unit: usize) {
        pub bits: Bus<In> = width + most * unit,
        /// Goes in with `bits`.
        pub lag: Bus<In> = index_bits(most + 1),
        pub word: Bus<Out> = width,
        pub latency: usize = Self::latency(most),
        // The largest shift comes first, as it leaves the fewest bits for the steps after it.
        lag_low: Vec<usize> = (0..latency).rev().map(|step| LAG_BITS_A_STAGE * step),
        let width_before = |low: usize| width + most.min((1 << low) - 1) * unit;
        step: Vec<AlignerStep> = lag_low.iter().map(|&low| {
            let choices = ((most >> low) + 1).min(1 << LAG_BITS_A_STAGE);
            let width_in = width_before(low + LAG_BITS_A_STAGE);
            AlignerStep::new(width_in, width_before(low), choices, unit << low)
        }),
        /// Each step's bits of the lag, when it needs them.
        step_lag: Vec<Delay> =
            step.iter().enumerate().map(|(earlier, step)| Clocks(earlier).of(&step.lag)),
    }
}

impl Aligner {
    /// For lags from 0 to `most`.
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
    /// One clock of a barrel shifter: a choice of up to four shifts.
    struct AlignerStep(width_in: usize, width_out: usize, choices: usize, stride: usize) {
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

impl Logic for AlignerStep {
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
