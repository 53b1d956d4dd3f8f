//! From decoded codewords back to rows and flags.

use super::message_counter::MessageCounter;
use super::options::FecLink;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;

/// Room for the words that arrive while the queue's level and output catch up.
const SPARE_WORDS: usize = 4;

/// Gives a row in each clock at most, so a decoder with wider words needs a codeword of queue.
/// Only words that hold groups go into it, so that no clock is spent on the others.
#[derive(LogicBlock)]
pub struct Unpacker {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub failed: Wire<In>,
    pub locked: Wire<In>,
    pub word: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_first: Wire<Out>,
    /// A row above the bit before it, which with `out_first` is the group's flag.
    pub row: Bus<Out>,
    /// The row's group cannot be trusted.
    pub is_spoilt: Wire<Out>,
    /// The codeword before was lost or wrong, and the descrambler carries that over.
    follows_damage: Flag,
    is_dropping: Flag,
    drops: Wire,
    arriving: Vec<MessageCounter>,
    queue: Fifo,
    /// The bits held, less the next row, in two's complement.
    surplus: Reg,
    after_row: Bus,
    left: Bus,
    is_message_over: Flag,
    gives_row: Wire,
    ends_message: Wire,
    in_frame: FrameCounter,
    in_group: FrameCounter,
    in_message: FrameCounter,
    is_first_group: Flag,
    late_loads: FlagDelay,
    starts: FlagDelay,
    late_first_group: FlagDelay,
    late_gives: FlagDelay,
    late_first: FlagDelay,
    late_lag: Delay,
    history: Reg,
    has_failed: Flag,
    is_tainted: Flag,
    spoilt: Delay,
    aligner: Aligner,
    width: Size,
    after_first_word: Size,
    fullest_at_start: Size,
    sign: Size,
    can_overflow: Switch,
}

impl Unpacker {
    pub fn new(link: &FecLink) -> Self {
        let width = link.codec.word_bits();
        let (can_overflow, sign) = (width > 64, index_bits(width.max(65) + 1));
        let words = if can_overflow { link.group_words() } else { link.codec.frame_words() };
        let depth = (SPARE_WORDS + if can_overflow { 2 * words } else { 0 }).next_power_of_two();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            failed: Wire::new(),
            locked: Wire::new(),
            word: Bus::new(width),
            out_valid: Wire::new(),
            out_first: Wire::new(),
            row: Bus::new(65),
            is_spoilt: Wire::new(),
            follows_damage: Flag::new(),
            is_dropping: Flag::new(),
            drops: Wire::new(),
            arriving: Vec::from_iter(can_overflow.then(|| MessageCounter::new(link))),
            queue: Fifo::new(depth, width + 2),
            surplus: Reg::new(sign + 1),
            after_row: Bus::new(sign + 1),
            left: Bus::new(sign + 1),
            is_message_over: Flag::new(),
            gives_row: Wire::new(),
            ends_message: Wire::new(),
            in_frame: FrameCounter::new(words),
            in_group: FrameCounter::new(link.transcode.code.blocks()),
            in_message: FrameCounter::new(link.rows()),
            is_first_group: Flag::new(),
            late_loads: FlagDelay::new(Fifo::LATENCY),
            starts: FlagDelay::new(Fifo::LATENCY),
            late_first_group: FlagDelay::new(Fifo::LATENCY),
            late_gives: FlagDelay::new(Fifo::LATENCY + Aligner::latency(width - 1)),
            late_first: FlagDelay::new(Fifo::LATENCY + Aligner::latency(width - 1)),
            late_lag: Delay::new(index_bits(width), Fifo::LATENCY),
            history: Reg::new(width + 64),
            has_failed: Flag::new(),
            is_tainted: Flag::new(),
            spoilt: Delay::new(1, Aligner::latency(width - 1)),
            aligner: Aligner::new(65, width - 1, 1),
            width: Size::new(width),
            after_first_word: Size::new(((2 << sign) + width - 65) % (2 << sign)),
            fullest_at_start: Size::new(depth.saturating_sub(words + 1)),
            sign: Size::new(sign),
            can_overflow: Switch::new(can_overflow),
        }
    }

    /// From the word that completes a row, when the queue is empty.
    pub fn latency(link: &FecLink) -> usize {
        2 + Fifo::LATENCY + Aligner::latency(link.codec.word_bits() - 1)
    }
}

impl Logic for Unpacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "unpacker: Takes the groups out of each codeword, and marks those that are spoilt."
        );
        clock!(self, clock, follows_damage, is_dropping, queue, surplus, is_message_over, in_frame);
        clock!(
            self,
            clock,
            in_group,
            in_message,
            is_first_group,
            late_loads,
            starts,
            late_first_group
        );
        clock!(
            self, clock, late_gives, late_first, late_lag, history, has_failed, is_tainted, spoilt,
            aligner
        );
        comment!("A line that is faster than the client loses whole codewords.");
        if !self.can_overflow.val() {
            self.drops.next = false;
        } else if self.first.val() {
            self.drops.next = self.queue.level.val() > self.fullest_at_start.val();
        } else {
            self.drops.next = self.is_dropping.val();
        }
        self.is_dropping.next = self.drops.val();
        if self.rst.val() || !self.locked.val() {
            self.follows_damage.next = true;
        } else if self.first.val() {
            self.follows_damage.next = self.failed.val() || self.drops.val();
        }
        self.queue.rst.next = self.rst.val();
        self.queue.push.next = self.valid.val() && !self.drops.val();
        for k in 0..self.arriving.len() {
            clock!(self, clock, arriving[k]);
            self.arriving[k].rst.next = self.rst.val();
            self.arriving[k].valid.next = self.valid.val();
            self.queue.push.next =
                self.valid.val() && !self.drops.val() && !self.arriving[k].is_padding.val();
        }
        self.queue.pushed[..self.width.val()].next = self.word.val();
        self.queue.pushed[self.width.val()].next = self.failed.val();
        self.queue.pushed[self.width.val() + 1].next = self.follows_damage.val();

        self.gives_row.next = !self.is_message_over.val() && !self.surplus[self.sign.val()].val();
        self.in_group.rst.next = self.rst.val();
        self.in_group.valid.next = self.gives_row.val();
        self.in_group.restart.next = false;
        self.in_message.rst.next = self.rst.val();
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
            && (!self.can_overflow.val()
                || self.ends_message.val()
                || self.left[self.sign.val()].val());
        self.in_frame.rst.next = self.rst.val();
        self.in_frame.valid.next = self.queue.pop.val();
        self.in_frame.restart.next = false;
        self.is_message_over.next = self.rst.val() || self.ends_message.val();
        self.is_first_group.next =
            self.is_first_group.val() && !(self.gives_row.val() && self.in_group.last.val());
        if !self.queue.pop.val() {
            self.surplus.next = self.left.val();
        } else if self.in_frame.first.val() {
            self.surplus.next = self.after_first_word.val().into();
            self.is_message_over.next = self.rst.val();
            self.is_first_group.next = true;
        } else {
            self.surplus.next = self.left.val() + self.width.val();
        }

        self.late_loads.rst.next = self.rst.val();
        self.late_loads.d.next = self.queue.pop.val();
        self.late_first_group.rst.next = self.rst.val();
        self.late_first_group.d.next = self.is_first_group.val();
        self.late_gives.rst.next = self.rst.val();
        self.late_gives.d.next = self.gives_row.val();
        self.late_first.rst.next = self.rst.val();
        self.late_first.d.next = self.in_group.first.val();
        self.late_lag.d.next = self.surplus[..self.aligner.lag.width()].val();
        self.starts.rst.next = self.rst.val();
        self.starts.d.next = self.in_frame.first.val();
        if self.late_loads.q.val() {
            self.history[..64].next = self.history[self.width.val()..].val();
            self.history[64..].next = self.queue.popped[..self.width.val()].val();
            if self.starts.q.val() {
                self.has_failed.next = self.queue.popped[self.width.val()].val();
                self.is_tainted.next = self.queue.popped[self.width.val() + 1].val();
            }
        }
        self.spoilt.d[0].next =
            self.has_failed.val() || (self.is_tainted.val() && self.late_first_group.q.val());
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.late_lag.q.val();
        self.out_valid.next = self.late_gives.q.val();
        self.out_first.next = self.late_first.q.val();
        self.row.next = self.aligner.word.val();
        self.is_spoilt.next = self.spoilt.q[0].val();
    }
}
