//! From rows and flags to words of more than 64 bits, at a row in every clock.

use super::options::FecLink;
use super::packer::LARGEST_LAG;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;

/// From `takes_row` to that row in the history.
const LOADING: usize = Fifo::LATENCY + 1;

/// A codeword's last row can end two words, so the *tail*, which is the word in which the groups
/// end, has a port of its own. No clock is then lost between codewords.
#[derive(LogicBlock)]
pub struct Gatherer {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub takes_row: Wire<In>,
    /// A row above its group's flag, `Fifo::LATENCY` clocks after `takes_row`.
    pub row: Bus<In>,
    /// At most [`Gatherer::latency`] clocks after `takes_row`, as is `tail_valid`.
    pub word_valid: Wire<Out>,
    pub word: Bus<Out>,
    pub tail_valid: Wire<Out>,
    pub tail: Bus<Out>,
    /// The bits held, less a word and one bit, in two's complement.
    surplus: Reg,
    gain: Bus,
    net_gain: Bus,
    with_row: Bus,
    in_group: FrameCounter,
    in_message: FrameCounter,
    late_loads: FlagDelay,
    late_flagged: FlagDelay,
    late_ends_word: FlagDelay,
    late_ends_message: FlagDelay,
    late_lag: Delay,
    history: Reg,
    aligner: Aligner,
    width: Size,
    modulus: Size,
    sign: Size,
}

impl Gatherer {
    pub fn new(link: &FecLink) -> Self {
        let width = link.codec.word_bits();
        let sign = index_bits(width + 1);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            takes_row: Wire::new(),
            row: Bus::new(65),
            word_valid: Wire::new(),
            word: Bus::new(width),
            tail_valid: Wire::new(),
            tail: Bus::new(link.group_bits() - (link.group_words() - 1) * width),
            surplus: Reg::new(sign + 1),
            gain: Bus::new(sign + 1),
            net_gain: Bus::new(sign + 1),
            with_row: Bus::new(sign + 1),
            in_group: FrameCounter::new(link.transcode.code.blocks()),
            in_message: FrameCounter::new(link.rows()),
            late_loads: FlagDelay::new(Fifo::LATENCY),
            late_flagged: FlagDelay::new(Fifo::LATENCY),
            late_ends_word: FlagDelay::new(Self::latency()),
            late_ends_message: FlagDelay::new(LOADING),
            late_lag: Delay::new(index_bits(LARGEST_LAG + 1), LOADING),
            history: Reg::new(width + LARGEST_LAG + 1),
            aligner: Aligner::new(width, LARGEST_LAG, 1),
            width: Size::new(width),
            modulus: Size::new(2 << sign),
            sign: Size::new(sign),
        }
    }

    pub fn latency() -> usize {
        LOADING + Aligner::latency(LARGEST_LAG)
    }
}

impl Logic for Gatherer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gatherer: Joins the groups of a codeword into words, at a row in every clock.");
        clock!(self, clock, surplus, in_group, in_message, late_loads, late_flagged);
        clock!(self, clock, late_ends_word, late_ends_message, late_lag, history, aligner);
        self.in_group.rst.next = self.rst.val();
        self.in_group.valid.next = self.takes_row.val();
        self.in_group.restart.next = false;
        self.in_message.rst.next = self.rst.val();
        self.in_message.valid.next = self.takes_row.val();
        self.in_message.restart.next = false;
        if self.in_group.first.val() {
            self.gain.next = 65.into();
            self.net_gain.next =
                ((self.modulus.val() + 65 - self.width.val()) & (self.modulus.val() - 1)).into();
        } else {
            self.gain.next = 64.into();
            self.net_gain.next = (self.modulus.val() + 64 - self.width.val()).into();
        }
        self.with_row.next = self.surplus.val() + self.gain.val();
        if self.rst.val() || (self.takes_row.val() && self.in_message.last.val()) {
            self.surplus.next = (self.modulus.val() - self.width.val() - 1).into();
        } else if self.takes_row.val() {
            if self.with_row[self.sign.val()].val() {
                self.surplus.next = self.with_row.val();
            } else {
                self.surplus.next = self.surplus.val() + self.net_gain.val();
            }
        }

        self.late_loads.rst.next = self.rst.val();
        self.late_loads.d.next = self.takes_row.val();
        self.late_flagged.rst.next = self.rst.val();
        self.late_flagged.d.next = self.in_group.first.val();
        self.late_ends_word.rst.next = self.rst.val();
        self.late_ends_word.d.next = self.takes_row.val() && !self.with_row[self.sign.val()].val();
        self.late_ends_message.rst.next = self.rst.val();
        self.late_ends_message.d.next = self.takes_row.val() && self.in_message.last.val();
        self.late_lag.d.next = self.with_row[..self.aligner.lag.width()].val();
        if self.late_loads.q.val() {
            self.history[self.width.val() + 1..].next = self.row[1..].val();
            if self.late_flagged.q.val() {
                self.history[..self.width.val()].next = self.history[65..].val();
                self.history[self.width.val()].next = self.row[0].val();
            } else {
                self.history[..self.width.val() + 1].next = self.history[64..].val();
            }
        }
        self.aligner.bits.next = self.history[..self.aligner.bits.width()].val();
        self.aligner.lag.next = self.late_lag.q.val();
        self.word_valid.next = self.late_ends_word.q.val();
        self.word.next = self.aligner.word.val();
        self.tail_valid.next = self.late_ends_message.q.val();
        self.tail.next = self.history[self.history.width() - self.tail.width()..].val();
    }
}
