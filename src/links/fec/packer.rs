//! From rows and flags to the words of a codeword's message.

use super::options::FecLink;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;

/// A gearbox whose input is 65 bits at the start of a group, 64 otherwise, and zeros from the last
/// group to the end of the codeword. It decides at once, and its data follows from a queue. It holds
/// one word, so it suits a line that leaves it the clocks to make each.
#[derive(LogicBlock)]
pub struct Packer {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub has_row: Wire<In>,
    pub takes_row: Wire<Out>,
    /// A row above its group's flag, `Fifo::LATENCY` clocks after `takes_row`; otherwise zero.
    pub row: Bus<In>,
    pub has_word: Wire<Out>,
    pub may_send: Wire<In>,
    /// [`Packer::latency`] clocks after `has_word` and `may_send`.
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    /// The bits held, less a word, in two's complement.
    surplus: Reg,
    after_word: Bus,
    left: Bus,
    sends: Wire,
    ends_frame: Wire,
    needs_bits: Wire,
    is_padding: Flag,
    pads: Wire,
    in_group: FrameCounter,
    in_message: FrameCounter,
    in_frame: FrameCounter,
    late_loads: FlagDelay,
    late_flagged: FlagDelay,
    late_sends: FlagDelay,
    late_lag: Delay,
    history: Reg,
    aligner: Aligner,
    width: Size,
    empty: Size,
    sign: Size,
}

/// A word ends at most this many bits before the newest.
pub(super) const LARGEST_LAG: usize = 64;

impl Packer {
    pub fn new(link: &FecLink) -> Self {
        let width = link.codec.word_bits();
        let sign = index_bits(width.max(LARGEST_LAG) + 1);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            has_row: Wire::new(),
            takes_row: Wire::new(),
            row: Bus::new(65),
            has_word: Wire::new(),
            may_send: Wire::new(),
            out_valid: Wire::new(),
            out_data: Bus::new(width),
            surplus: Reg::new(sign + 1),
            after_word: Bus::new(sign + 1),
            left: Bus::new(sign + 1),
            sends: Wire::new(),
            ends_frame: Wire::new(),
            needs_bits: Wire::new(),
            is_padding: Flag::new(),
            pads: Wire::new(),
            in_group: FrameCounter::new(link.transcode.code.blocks()),
            in_message: FrameCounter::new(link.rows()),
            in_frame: FrameCounter::new(link.codec.frame_words()),
            late_loads: FlagDelay::new(Fifo::LATENCY),
            late_flagged: FlagDelay::new(Fifo::LATENCY),
            late_sends: FlagDelay::new(Self::latency()),
            late_lag: Delay::new(index_bits(LARGEST_LAG + 1), Fifo::LATENCY),
            history: Reg::new(width + LARGEST_LAG),
            aligner: Aligner::new(width, LARGEST_LAG, 1),
            width: Size::new(width),
            empty: Size::new((2 << sign) - width),
            sign: Size::new(sign),
        }
    }

    pub fn latency() -> usize {
        Fifo::LATENCY + Aligner::latency(LARGEST_LAG)
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("packer: Lays whole groups into a codeword, and zeros after them.");
        clock!(
            self,
            clock,
            surplus,
            is_padding,
            in_group,
            in_message,
            in_frame,
            late_loads,
            late_flagged
        );
        clock!(self, clock, late_sends, late_lag, history, aligner);
        self.has_word.next = !self.surplus[self.sign.val()].val();
        self.sends.next = self.has_word.val() && self.may_send.val();
        self.in_frame.rst.next = self.rst.val();
        self.in_frame.valid.next = self.sends.val();
        self.in_frame.restart.next = false;
        self.ends_frame.next = self.sends.val() && self.in_frame.last.val();
        self.after_word.next = self.surplus.val() - self.width.val();
        comment!("Zeros that are left over at the end of a codeword are dropped.");
        if self.ends_frame.val() {
            self.left.next = self.empty.val().into();
        } else if self.sends.val() {
            self.left.next = self.after_word.val();
        } else {
            self.left.next = self.surplus.val();
        }
        self.needs_bits.next = self.left[self.sign.val()].val();
        self.pads.next = self.is_padding.val() && !self.ends_frame.val();
        self.takes_row.next = self.needs_bits.val() && !self.pads.val() && self.has_row.val();
        self.in_group.rst.next = self.rst.val();
        self.in_group.valid.next = self.takes_row.val();
        self.in_group.restart.next = false;
        self.in_message.rst.next = self.rst.val();
        self.in_message.valid.next = self.takes_row.val();
        self.in_message.restart.next = false;
        self.late_loads.rst.next = self.rst.val();
        self.late_loads.d.next = self.needs_bits.val() && (self.pads.val() || self.has_row.val());
        comment!("Zeros come 65 at a time, as the group counter then stands at a first row.");
        if self.rst.val() {
            self.surplus.next = self.empty.val().into();
        } else if !self.late_loads.d.val() {
            self.surplus.next = self.left.val();
        } else if self.in_group.first.val() {
            self.surplus.next = self.left.val() + 65;
        } else {
            self.surplus.next = self.left.val() + 64;
        }
        self.is_padding.next = !self.rst.val()
            && (self.pads.val() || (self.takes_row.val() && self.in_message.last.val()));

        self.late_flagged.rst.next = self.rst.val();
        self.late_flagged.d.next = self.in_group.first.val();
        self.late_sends.rst.next = self.rst.val();
        self.late_sends.d.next = self.sends.val();
        self.late_lag.d.next = self.surplus[..self.aligner.lag.width()].val();
        if self.late_loads.q.val() {
            self.history[self.width.val()..].next = self.row[1..].val();
            if self.late_flagged.q.val() {
                self.history[..self.width.val() - 1].next = self.history[65..].val();
                self.history[self.width.val() - 1].next = self.row[0].val();
            } else {
                self.history[..self.width.val()].next = self.history[64..].val();
            }
        }
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.late_lag.q.val();
        self.out_valid.next = self.late_sends.q.val();
        self.out_data.next = self.aligner.word.val();
    }
}
