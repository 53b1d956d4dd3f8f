//! Words of one width to words of another.
//!
//! The input goes into a plain shift register, and a pipelined shifter cuts each output word out
//! of that. So only a small counter is in a loop, and it can run ahead of the data.

use crate::cores::common::Aligner;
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

block! {
    /// Words of one width to words of another.
    pub struct Gearbox(gears: Gears) {
        // `in_ready` is a port even if it is always high.
        let Gears { in_width, out_width, can_slip, lead } = gears;
        pub sink: Stream<In> = Layout::data(in_width).ready(),
        pub slip: Wire<In>,
        pub source: Stream<Out> = out_width,
        let (unit, largest_lag) = (gears.unit(), gears.largest_lag());
        let sign = index_bits(in_width.max(out_width) / unit + 1);
        /// The bits held, less an output word, in two's complement.
        surplus: Reg = sign + 1,
        was_slipping: Flag,
        owes_a_slip: Flag,
        gain: Bus = sign + 1,
        net_gain: Bus = sign + 1,
        with_word: Bus = sign + 1,
        takes: Wire,
        gives: Flag,
        lag: Reg = index_bits(largest_lag + 1),
        late_takes: FlagDelay = Clocks(lead),
        late_gives: FlagDelay = Clocks(gears.latency() - 1),
        late_lag: Delay = Clocks(lead).of(index_bits(largest_lag + 1)),
        history: Reg = in_width + out_width - unit,
        aligner: Aligner = Aligner::new(out_width, largest_lag, unit),
        in_units: usize = in_width / unit,
        out_units: usize = out_width / unit,
        modulus: usize = 2 << sign,
        sign: usize = sign,
        old_bits: usize = out_width - unit,
        can_slip: bool = can_slip,
        is_paced: bool = false,
        pub latency: usize = gears.latency(),
    }
}

impl Gearbox {
    /// A narrowing gearbox that gives one word for each `in_valid`, whether or not it takes one.
    pub fn paced(gears: Gears) -> Self {
        Self { is_paced: true, ..Self::new(gears) }
    }
}

impl Logic for Gearbox {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.in_units <= self.out_units || self.surplus[self.sign].val();
        self.takes.next = self.sink.valid.val() && self.sink.ready.val();
        if self.can_slip {
            self.was_slipping.next = !self.rst.val() && self.slip.val();
            self.owes_a_slip.next = !self.rst.val()
                && ((self.slip.val() && !self.was_slipping.val())
                    || (self.owes_a_slip.val() && !self.takes.val()));
        }
        comment!("A slip counts a word as one bit shorter, so the oldest bit is never sent.");
        if self.can_slip && self.owes_a_slip.val() {
            self.gain.next = (self.in_units - 1).into();
            self.net_gain.next =
                ((self.modulus + self.in_units - self.out_units - 1) & (self.modulus - 1)).into();
        } else {
            self.gain.next = self.in_units.into();
            self.net_gain.next =
                ((self.modulus + self.in_units - self.out_units) & (self.modulus - 1)).into();
        }
        self.with_word.next = self.surplus.val() + self.gain.val();

        if self.in_units > self.out_units && !self.sink.ready.val() {
            self.gives.next = !self.is_paced || self.sink.valid.val();
            self.lag.next = self.surplus[..self.lag.width()].val();
            if !self.is_paced || self.sink.valid.val() {
                self.surplus.next = self.surplus.val() - self.out_units;
            }
        } else {
            self.lag.next = self.with_word[..self.lag.width()].val();
            self.gives.next = self.sink.valid.val() && !self.with_word[self.sign].val();
            if self.sink.valid.val() {
                if self.in_units <= self.out_units && self.with_word[self.sign].val() {
                    self.surplus.next = self.with_word.val();
                } else {
                    self.surplus.next = self.surplus.val() + self.net_gain.val();
                }
            }
        }
        if self.rst.val() {
            self.surplus.next = (self.modulus - self.out_units).into();
            self.gives.next = false;
        }

        self.late_takes.next = self.takes.val();
        self.late_gives.next = self.gives.val();
        self.late_lag.next = self.lag.val();
        if self.late_takes.val() {
            self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
            self.history[self.old_bits..].next = self.sink.data.val();
        }
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.late_lag.val();
        self.source.data.next = self.aligner.word.val();
        self.source.valid.next = self.late_gives.val();
    }
}
