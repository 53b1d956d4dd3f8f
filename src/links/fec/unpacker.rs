//! From decoded codewords back to rows and flags.

use super::message_counter::MessageCounter;
use super::options::FecLink;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// Room for the words that arrive while the queue's level and output catch up.
const SPARE_WORDS: usize = 4;

block! {
    /// Takes the groups out of each codeword, and marks those that are spoilt.
    /// Gives a row in each clock at most, so a decoder with wider words needs a codeword of queue.
    /// Only words that hold groups go into it, so that no clock is spent on the others.
    pub struct Unpacker(link: &FecLink) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        pub failed: Wire<In>,
        pub locked: Wire<In>,
        let width = link.codec.word_bits();
        pub word: Bus<In> = width,
        pub source: Stream<Out> = Layout::marks().first(),
        /// A row above the bit before it, which with `out_first` is the group's flag.
        pub row: Bus<Out> = 65,
        /// The row's group cannot be trusted.
        pub is_spoilt: Wire<Out>,
        /// The codeword before was lost or wrong, and the descrambler carries that over.
        follows_damage: Flag,
        is_dropping: Flag,
        drops: Wire,
        let (can_overflow, sign) = (width > 64, index_bits(width.max(65) + 1));
        arriving: Option<MessageCounter> = can_overflow.then(|| MessageCounter::new(link)),
        let words = if can_overflow { link.group_words() } else { link.codec.frame_words() };
        let depth = (SPARE_WORDS + if can_overflow { 2 * words } else { 0 }).next_power_of_two();
        queue: Fifo = Fifo::new(depth, width + 2),
        /// The bits held, less the next row, in two's complement.
        surplus: Reg = sign + 1,
        after_row: Bus = sign + 1,
        left: Bus = sign + 1,
        is_message_over: Flag,
        gives_row: Wire,
        ends_message: Wire,
        in_frame: FrameCounter = FrameCounter::new(words),
        in_group: FrameCounter = FrameCounter::new(link.transcode.code.blocks()),
        in_message: FrameCounter = FrameCounter::new(link.rows()),
        is_first_group: Flag,
        late_loads: FlagDelay = Clocks(Fifo::LATENCY),
        starts: FlagDelay = Clocks(Fifo::LATENCY),
        late_first_group: FlagDelay = Clocks(Fifo::LATENCY),
        late_gives: FlagDelay = Clocks(Fifo::LATENCY + Aligner::latency(width - 1)),
        late_first: FlagDelay = Clocks(Fifo::LATENCY + Aligner::latency(width - 1)),
        late_lag: Delay = Clocks(Fifo::LATENCY).of(index_bits(width)),
        history: Reg = width + 64,
        has_failed: Flag,
        is_tainted: Flag,
        spoilt: BitDelay = Clocks(Aligner::latency(width - 1)),
        aligner: Aligner = Aligner::new(65, width - 1, 1),
        width: usize = width,
        after_first_word: usize = ((2 << sign) + width - 65) % (2 << sign),
        fullest_at_start: usize = depth.saturating_sub(words + 1),
        sign: usize = sign,
        can_overflow: bool = can_overflow,
    }
}

impl Unpacker {
    /// From the word that completes a row, when the queue is empty.
    pub fn latency(link: &FecLink) -> usize {
        2 + Fifo::LATENCY + Aligner::latency(link.codec.word_bits() - 1)
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("A line that is faster than the client loses whole codewords.");
        if !self.can_overflow {
            self.drops.next = false;
        } else if self.first.val() {
            self.drops.next = self.queue.level.val() > self.fullest_at_start;
        } else {
            self.drops.next = self.is_dropping.val();
        }
        self.is_dropping.next = self.drops.val();
        if self.rst.val() || !self.locked.val() {
            self.follows_damage.next = true;
        } else if self.first.val() {
            self.follows_damage.next = self.failed.val() || self.drops.val();
        }
        self.queue.push.next = self.valid.val() && !self.drops.val();
        if self.arriving.is_some {
            self.arriving.valid.next = self.valid.val();
            self.queue.push.next =
                self.valid.val() && !self.drops.val() && !self.arriving.is_padding.val();
        }
        self.queue.pushed[..self.width].next = self.word.val();
        self.queue.pushed[self.width].next = self.failed.val();
        self.queue.pushed[self.width + 1].next = self.follows_damage.val();

        self.gives_row.next = !self.is_message_over.val() && !self.surplus[self.sign].val();
        self.in_group.valid.next = self.gives_row.val();
        self.in_group.restart.next = false;
        self.in_message.valid.next = self.gives_row.val();
        self.in_message.restart.next = false;
        self.ends_message.next =
            self.is_message_over.val() || (self.gives_row.val() && self.in_message.last.val());
        if self.in_group.last.val() {
            self.after_row.next = self.surplus.val() - 65;
        } else {
            self.after_row.next = self.surplus.val() - 64;
        }
        if self.gives_row.val() {
            self.left.next = self.after_row.val();
        } else {
            self.left.next = self.surplus.val();
        }
        self.queue.pop.next = self.queue.has_word.val()
            && (!self.can_overflow || self.ends_message.val() || self.left[self.sign].val());
        self.in_frame.valid.next = self.queue.pop.val();
        self.in_frame.restart.next = false;
        self.is_message_over.next = self.rst.val() || self.ends_message.val();
        self.is_first_group.next =
            self.is_first_group.val() && !(self.gives_row.val() && self.in_group.last.val());
        if !self.queue.pop.val() {
            self.surplus.next = self.left.val();
        } else if self.in_frame.first.val() {
            self.surplus.next = self.after_first_word.into();
            self.is_message_over.next = self.rst.val();
            self.is_first_group.next = true;
        } else {
            self.surplus.next = self.left.val() + self.width;
        }

        self.late_loads.next = self.queue.pop.val();
        self.late_first_group.next = self.is_first_group.val();
        self.late_gives.next = self.gives_row.val();
        self.late_first.next = self.in_group.first.val();
        self.late_lag.next = self.surplus[..self.aligner.lag.width()].val();
        self.starts.next = self.in_frame.first.val();
        if self.late_loads.val() {
            self.history[..64].next = self.history[self.width..].val();
            self.history[64..].next = self.queue.popped[..self.width].val();
            if self.starts.val() {
                self.has_failed.next = self.queue.popped[self.width].val();
                self.is_tainted.next = self.queue.popped[self.width + 1].val();
            }
        }
        self.spoilt.next =
            self.has_failed.val() || (self.is_tainted.val() && self.late_first_group.val());
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.late_lag.val();
        self.source.valid.next = self.late_gives.val();
        self.source.first.next = self.late_first.val();
        self.row.next = self.aligner.word.val();
        self.is_spoilt.next = self.spoilt.val();
    }
}
