//! Words of one width to words of another.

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
    /// Words of one width to words of another. The input goes into a plain shift register, and a
    /// pipelined shifter cuts each output word out of that. So only a small counter is in a loop,
    /// and it can run ahead of the data. It counts in units: the most bits that divide both widths,
    /// or single bits if it can slip.
    pub struct Gearbox(gears: Gears) {
        let Gears { in_width, out_width, can_slip, lead } = gears;
        pub sink: Stream<In> = Layout::data(in_width).ready(),
        pub slip: Wire<In>,
        pub source: Stream<Out> = Layout::data(out_width).marks_delayed(Clocks(gears.latency())),

        let (unit, largest_lag) = (gears.unit(), gears.largest_lag());
        let (ins, outs) = (in_width / unit, out_width / unit);
        sign: usize = index_bits(ins.max(outs) + 1),
        let difference = |plus: usize, minus: usize| {
            Word::new(sign + 1, plus as u64) - Word::new(sign + 1, minus as u64)
        };
        /// The handshake of an input word.
        takes: Wire,
        was_slipping: Flag,
        /// The slip input has risen, and no word has come since.
        slip_pending: Flag,
        /// The units that the next input word adds.
        gain: Bus = sign + 1,
        /// The same, less an output word.
        net_gain: Bus = sign + 1,
        /// The units held, less an output word, in two's complement.
        surplus: Reg = sign + 1,
        /// The surplus with the next input word.
        with_word: Bus = sign + 1,

        /// The word that was taken is on in_data.
        loads: FlagDelay = Clocks(lead),
        /// The latest input bits, with the newest at the top.
        history: Reg = in_width + out_width - unit,
        /// How many units of the history come after the output word.
        lag: Delay = beside((&loads, &history)).of(index_bits(largest_lag + 1)),
        aligner: Aligner = Aligner::new(out_width, largest_lag, unit),

        in_units: Const = difference(ins, 0),
        out_units: Const = difference(outs, 0),
        in_less_out: Const = difference(ins, outs),
        slipped_in_units: Const = difference(ins, 1),
        slipped_in_less_out: Const = difference(ins, outs + 1),
        /// The surplus when nothing is held.
        empty: Const = difference(0, outs),
        old_bits: usize = out_width - unit,
        narrows: bool = in_width > out_width,
        can_slip: bool = can_slip,
        is_paced: bool = false,
        pub latency: usize = source.latency(),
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
        comment!("Step 1: take a word unless a whole output word is still held.");
        self.sink.ready.next = !self.narrows || self.surplus[self.sign].val();
        self.takes.next = self.sink.valid.val() && self.sink.ready.val();
        if self.can_slip {
            comment!("A slip counts a word as one bit shorter, so the oldest bit is never sent.");
            self.was_slipping.next = !self.rst.val() && self.slip.val();
            self.slip_pending.next = !self.rst.val()
                && ((self.slip.val() && !self.was_slipping.val())
                    || (self.slip_pending.val() && !self.takes.val()));
        }
        if self.can_slip && self.slip_pending.val() {
            self.gain.next = self.slipped_in_units.val();
            self.net_gain.next = self.slipped_in_less_out.val();
        } else {
            self.gain.next = self.in_units.val();
            self.net_gain.next = self.in_less_out.val();
        }

        comment!("Step 2: count what is held, and give a word whenever there is a whole one.");
        self.with_word.next = self.surplus.val() + self.gain.val();
        if self.narrows && !self.sink.ready.val() {
            self.source.valid.next = !self.is_paced || self.sink.valid.val();
            self.lag.next = self.surplus[..self.lag.width()].val();
            if !self.is_paced || self.sink.valid.val() {
                self.surplus.next = self.surplus.val() - self.out_units.val();
            }
        } else {
            self.source.valid.next = self.sink.valid.val() && !self.with_word[self.sign].val();
            self.lag.next = self.with_word[..self.lag.width()].val();
            if self.sink.valid.val() {
                if !self.narrows && self.with_word[self.sign].val() {
                    self.surplus.next = self.with_word.val();
                } else {
                    self.surplus.next = self.surplus.val() + self.net_gain.val();
                }
            }
        }
        if self.rst.val() {
            self.surplus.next = self.empty.val();
        }

        comment!("Step 3: shift the input word into the history.");
        self.loads.next = self.takes.val();
        if self.loads.val() {
            self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
            self.history[self.old_bits..].next = self.sink.data.val();
        }

        comment!("Step 4: cut the output word out of it.");
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.lag.val();
        self.source.data.next = self.aligner.word.val();
    }
}
