//! From rows and flags to words of more than 64 bits, at a row in every clock.

use super::options::FecLink;
use super::packer::LARGEST_LAG;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// From `takes_row` to that row in the history.
const LOADING: usize = Fifo::LATENCY + 1;

block! {
    /// Joins the groups of a codeword into words, at a row in every clock.
    /// A codeword's last row can end two words, so the *tail*, which is the word in which the groups
    /// end, has a port of its own. No clock is then lost between codewords.
    pub struct Gatherer(link: &FecLink) {
        pub takes_row: Wire<In>,
        /// A row above its group's flag, `Fifo::LATENCY` clocks after `takes_row`.
        pub row: Bus<In> = 65,
        /// At most [`Gatherer::latency`] clocks after `takes_row`, as is `tail_valid`.
        pub word_valid: Wire<Out>,
        let width = link.codec.word_bits();
        pub word: Bus<Out> = width,
        pub tail_valid: Wire<Out>,
        pub tail: Bus<Out> = link.group_bits() - (link.group_words() - 1) * width,
        let sign = index_bits(width + 1);
        /// The bits held, less a word and one bit, in two's complement.
        surplus: Reg = sign + 1,
        gain: Bus = sign + 1,
        net_gain: Bus = sign + 1,
        with_row: Bus = sign + 1,
        in_group: FrameCounter = FrameCounter::new(link.transcode.code.blocks()),
        in_message: FrameCounter = FrameCounter::new(link.rows()),
        late_loads: FlagDelay = Clocks(Fifo::LATENCY),
        late_flagged: FlagDelay = Clocks(Fifo::LATENCY),
        late_ends_word: FlagDelay = Clocks(Self::latency()),
        late_ends_message: FlagDelay = Clocks(LOADING),
        late_lag: Delay = Clocks(LOADING).of(index_bits(LARGEST_LAG + 1)),
        history: Reg = width + LARGEST_LAG + 1,
        aligner: Aligner = Aligner::new(width, LARGEST_LAG, 1),
        width: usize = width,
        modulus: usize = 2 << sign,
        sign: usize = sign,
    }
}

impl Gatherer {
    pub fn latency() -> usize {
        LOADING + Aligner::latency(LARGEST_LAG)
    }
}

impl Logic for Gatherer {
    #[hdl_gen]
    fn update(&mut self) {
        self.in_group.valid.next = self.takes_row.val();
        self.in_group.restart.next = false;
        self.in_message.valid.next = self.takes_row.val();
        self.in_message.restart.next = false;
        if self.in_group.first.val() {
            self.gain.next = 65.into();
            self.net_gain.next = ((self.modulus + 65 - self.width) & (self.modulus - 1)).into();
        } else {
            self.gain.next = 64.into();
            self.net_gain.next = (self.modulus + 64 - self.width).into();
        }
        self.with_row.next = self.surplus.val() + self.gain.val();
        if self.rst.val() || (self.takes_row.val() && self.in_message.last.val()) {
            self.surplus.next = (self.modulus - self.width - 1).into();
        } else if self.takes_row.val() {
            if self.with_row[self.sign].val() {
                self.surplus.next = self.with_row.val();
            } else {
                self.surplus.next = self.surplus.val() + self.net_gain.val();
            }
        }

        self.late_loads.next = self.takes_row.val();
        self.late_flagged.next = self.in_group.first.val();
        self.late_ends_word.next = self.takes_row.val() && !self.with_row[self.sign].val();
        self.late_ends_message.next = self.takes_row.val() && self.in_message.last.val();
        self.late_lag.next = self.with_row[..self.aligner.lag.width()].val();
        if self.late_loads.val() {
            self.history[self.width + 1..].next = self.row[1..].val();
            if self.late_flagged.val() {
                self.history[..self.width].next = self.history[65..].val();
                self.history[self.width].next = self.row[0].val();
            } else {
                self.history[..self.width + 1].next = self.history[64..].val();
            }
        }
        self.aligner.bits.next = self.history[..self.aligner.bits.width()].val();
        self.aligner.lag.next = self.late_lag.val();
        self.word_valid.next = self.late_ends_word.val();
        self.word.next = self.aligner.word.val();
        self.tail_valid.next = self.late_ends_message.val();
        self.tail.next = self.history[self.history.width() - self.tail.width()..].val();
    }
}
