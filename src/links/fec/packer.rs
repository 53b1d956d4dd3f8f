//! From rows and flags to the words of a codeword's message.

use super::options::FecLink;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::prelude::*;

block! {
    /// Lays whole groups into a codeword, and zeros after them.
    /// A gearbox whose input is 65 bits at the start of a group, 64 otherwise, and zeros from the last
    /// group to the end of the codeword. It decides at once, and its data follows from a queue. It holds
    /// one word, so it suits a line that leaves it the clocks to make each.
    pub struct Packer(link: &FecLink) {
        pub has_row: Wire<In>,
        pub takes_row: Wire<Out>,
        /// A row above its group's flag, `Fifo::LATENCY` clocks after `takes_row`; otherwise zero.
        pub row: Bus<In> = 65,
        pub has_word: Wire<Out>,
        pub may_send: Wire<In>,
        let width = link.codec.word_bits();
        /// [`Packer::latency`] clocks after `has_word` and `may_send`.
        pub source: Stream<Out> = width,
        let sign = index_bits(width.max(LARGEST_LAG) + 1);
        /// The bits held, less a word, in two's complement.
        surplus: Reg = sign + 1,
        after_word: Bus = sign + 1,
        left: Bus = sign + 1,
        sends: Wire,
        ends_frame: Wire,
        needs_bits: Wire,
        is_padding: Flag,
        pads: Wire,
        in_group: FrameCounter = FrameCounter::new(link.transcode.code.blocks()),
        in_message: FrameCounter = FrameCounter::new(link.rows()),
        in_frame: FrameCounter = FrameCounter::new(link.codec.frame_words()),
        loads: Wire,
        late_loads: FlagDelay = Clocks(Fifo::LATENCY),
        late_flagged: FlagDelay = Clocks(Fifo::LATENCY),
        late_sends: FlagDelay = Clocks(Self::latency()),
        late_lag: Delay = Clocks(Fifo::LATENCY).of(index_bits(LARGEST_LAG + 1)),
        history: Reg = width + LARGEST_LAG,
        aligner: Aligner = Aligner::new(width, LARGEST_LAG, 1),
        width: usize = width,
        empty: usize = (2 << sign) - width,
        sign: usize = sign,
    }
}

/// A word ends at most this many bits before the newest.
pub(super) const LARGEST_LAG: usize = 64;

impl Packer {
    pub fn latency() -> usize {
        Fifo::LATENCY + Aligner::latency(LARGEST_LAG)
    }
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        self.has_word.next = !self.surplus[self.sign].val();
        self.sends.next = self.has_word.val() && self.may_send.val();
        self.in_frame.valid.next = self.sends.val();
        self.in_frame.restart.next = false;
        self.ends_frame.next = self.sends.val() && self.in_frame.last.val();
        self.after_word.next = self.surplus.val() - self.width;
        comment!("Zeros that are left over at the end of a codeword are dropped.");
        if self.ends_frame.val() {
            self.left.next = self.empty.into();
        } else if self.sends.val() {
            self.left.next = self.after_word.val();
        } else {
            self.left.next = self.surplus.val();
        }
        self.needs_bits.next = self.left[self.sign].val();
        self.pads.next = self.is_padding.val() && !self.ends_frame.val();
        self.takes_row.next = self.needs_bits.val() && !self.pads.val() && self.has_row.val();
        self.in_group.valid.next = self.takes_row.val();
        self.in_group.restart.next = false;
        self.in_message.valid.next = self.takes_row.val();
        self.in_message.restart.next = false;
        self.loads.next = self.needs_bits.val() && (self.pads.val() || self.has_row.val());
        self.late_loads.next = self.loads.val();
        comment!("Zeros come 65 at a time, as the group counter then stands at a first row.");
        if self.rst.val() {
            self.surplus.next = self.empty.into();
        } else if !self.loads.val() {
            self.surplus.next = self.left.val();
        } else if self.in_group.first.val() {
            self.surplus.next = self.left.val() + 65;
        } else {
            self.surplus.next = self.left.val() + 64;
        }
        self.is_padding.next = !self.rst.val()
            && (self.pads.val() || (self.takes_row.val() && self.in_message.last.val()));

        self.late_flagged.next = self.in_group.first.val();
        self.late_sends.next = self.sends.val();
        self.late_lag.next = self.surplus[..self.aligner.lag.width()].val();
        if self.late_loads.val() {
            self.history[self.width..].next = self.row[1..].val();
            if self.late_flagged.val() {
                self.history[..self.width - 1].next = self.history[65..].val();
                self.history[self.width - 1].next = self.row[0].val();
            } else {
                self.history[..self.width].next = self.history[64..].val();
            }
        }
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.late_lag.val();
        self.source.valid.next = self.late_sends.val();
        self.source.data.next = self.aligner.word.val();
    }
}
