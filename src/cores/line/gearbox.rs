//! Words of one width to words of another.
//!
//! The input goes into a plain shift register, and a pipelined shifter cuts each output word out
//! of that. So only a small counter is in a loop, and it can run ahead of the data.

use crate::cores::common::Aligner;
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;

#[derive(Clone, Copy)]
pub struct Gears {
    pub in_width: usize,
    pub out_width: usize,
    pub can_slip: bool,
    /// How many clocks after its handshake a word is on `in_data`. A pipeline of that length can
    /// then stand before the gearbox, with no need to stall.
    pub lead: usize,
}

impl Gears {
    /// Without slips, words meet only at multiples of this.
    fn unit(self) -> usize {
        let divides_both = |unit: &usize| {
            self.in_width.is_multiple_of(*unit) && self.out_width.is_multiple_of(*unit)
        };
        (1..=self.in_width).rev().find(divides_both).filter(|_| !self.can_slip).unwrap_or(1)
    }

    fn largest_lag(self) -> usize {
        self.in_width / self.unit() - 1
    }

    /// From the handshake of the word that completes an output word.
    pub fn latency(self) -> usize {
        self.lead + 1 + Aligner::latency(self.largest_lag())
    }
}

#[derive(LogicBlock)]
pub struct Gearbox {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub slip: Wire<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub in_ready: Wire<Out>,
    /// The bits held, less an output word, in two's complement.
    surplus: Reg,
    was_slipping: Flag,
    owes_a_slip: Flag,
    gain: Bus,
    net_gain: Bus,
    with_word: Bus,
    takes: Wire,
    gives: Flag,
    lag: Reg,
    late_takes: FlagDelay,
    late_gives: FlagDelay,
    late_lag: Delay,
    history: Reg,
    aligner: Aligner,
    in_units: Size,
    out_units: Size,
    modulus: Size,
    sign: Size,
    old_bits: Size,
    can_slip: Switch,
    is_paced: Switch,
}

top_level!(Gearbox: rst, in_valid, in_data, slip => out_valid, out_data, in_ready);

impl Gearbox {
    /// `in_ready` is a port even if it is always high.
    pub fn new(gears: Gears) -> Self {
        let Gears { in_width, out_width, can_slip, lead } = gears;
        let (unit, largest_lag) = (gears.unit(), gears.largest_lag());
        let sign = index_bits(in_width.max(out_width) / unit + 1);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(in_width),
            slip: Wire::new(),
            out_valid: Wire::new(),
            out_data: Bus::new(out_width),
            in_ready: Wire::new(),
            surplus: Reg::new(sign + 1),
            was_slipping: Flag::new(),
            owes_a_slip: Flag::new(),
            gain: Bus::new(sign + 1),
            net_gain: Bus::new(sign + 1),
            with_word: Bus::new(sign + 1),
            takes: Wire::new(),
            gives: Flag::new(),
            lag: Reg::new(index_bits(largest_lag + 1)),
            late_takes: FlagDelay::new(lead),
            late_gives: FlagDelay::new(gears.latency() - 1),
            late_lag: Delay::new(index_bits(largest_lag + 1), lead),
            history: Reg::new(in_width + out_width - unit),
            aligner: Aligner::new(out_width, largest_lag, unit),
            in_units: Size::new(in_width / unit),
            out_units: Size::new(out_width / unit),
            modulus: Size::new(2 << sign),
            sign: Size::new(sign),
            old_bits: Size::new(out_width - unit),
            can_slip: Switch::new(can_slip),
            is_paced: Switch::new(false),
        }
    }

    /// A narrowing gearbox that gives one word for each `in_valid`, whether or not it takes one.
    pub fn paced(gears: Gears) -> Self {
        Self { is_paced: Switch::new(true), ..Self::new(gears) }
    }
}

impl Logic for Gearbox {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gearbox: Words of one width to words of another.");
        clock!(self, clock, surplus, was_slipping, owes_a_slip, gives, lag, late_takes, late_gives);
        clock!(self, clock, late_lag, history, aligner);
        self.in_ready.next =
            self.in_units.val() <= self.out_units.val() || self.surplus[self.sign.val()].val();
        self.takes.next = self.in_valid.val() && self.in_ready.val();
        if self.can_slip.val() {
            self.was_slipping.next = !self.rst.val() && self.slip.val();
            self.owes_a_slip.next = !self.rst.val()
                && ((self.slip.val() && !self.was_slipping.val())
                    || (self.owes_a_slip.val() && !self.takes.val()));
        }
        comment!("A slip counts a word as one bit shorter, so the oldest bit is never sent.");
        if self.can_slip.val() && self.owes_a_slip.val() {
            self.gain.next = (self.in_units.val() - 1).into();
            self.net_gain.next =
                ((self.modulus.val() + self.in_units.val() - self.out_units.val() - 1)
                    & (self.modulus.val() - 1))
                    .into();
        } else {
            self.gain.next = self.in_units.val().into();
            self.net_gain.next = ((self.modulus.val() + self.in_units.val()
                - self.out_units.val())
                & (self.modulus.val() - 1))
                .into();
        }
        self.with_word.next = self.surplus.val() + self.gain.val();

        if self.in_units.val() > self.out_units.val() && !self.in_ready.val() {
            self.gives.next = !self.is_paced.val() || self.in_valid.val();
            self.lag.next = self.surplus[..self.lag.width()].val();
            if !self.is_paced.val() || self.in_valid.val() {
                self.surplus.next = self.surplus.val() - self.out_units.val();
            }
        } else {
            self.lag.next = self.with_word[..self.lag.width()].val();
            self.gives.next = self.in_valid.val() && !self.with_word[self.sign.val()].val();
            if self.in_valid.val() {
                if self.in_units.val() <= self.out_units.val()
                    && self.with_word[self.sign.val()].val()
                {
                    self.surplus.next = self.with_word.val();
                } else {
                    self.surplus.next = self.surplus.val() + self.net_gain.val();
                }
            }
        }
        if self.rst.val() {
            self.surplus.next = (self.modulus.val() - self.out_units.val()).into();
            self.gives.next = false;
        }

        self.late_takes.rst.next = self.rst.val();
        self.late_takes.d.next = self.takes.val();
        self.late_gives.rst.next = self.rst.val();
        self.late_gives.d.next = self.gives.val();
        self.late_lag.d.next = self.lag.val();
        if self.late_takes.q.val() {
            self.history[..self.old_bits.val()].next = self.history[self.in_data.width()..].val();
            self.history[self.old_bits.val()..].next = self.in_data.val();
        }
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.late_lag.q.val();
        self.out_data.next = self.aligner.word.val();
        self.out_valid.next = self.late_gives.q.val();
    }
}
