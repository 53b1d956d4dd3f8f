//! From decoded codewords back to rows and flags.

use super::message_counter::MessageCounter;
use super::options::FecLink;
use super::rows::RowCounter;
use crate::cores::common::{Aligner, Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// Room for the words that arrive while the queue's level and output catch up.
const SPARE_WORDS: usize = 4;

block! {
    /// Takes the groups out of each codeword, and marks those that cannot be trusted. It gives a row
    /// in a clock at most, so a decoder with wider words needs a codeword of queue. Only words that
    /// hold groups go into that, so that no clock is spent on the others.
    pub struct GroupUnpacker(link: &FecLink) {
        width: usize = link.codec.word_bits(),
        /// The words of codewords, with in_error if the decoder failed.
        pub sink: Stream<In> = Layout::data(width).first().error(),
        pub locked: Wire<In>,
        /// Rows. The first of a group has its flag, and all have out_error if the group is damaged.
        pub source: Stream<Out> = Layout::data(64).first().flag().error(),

        let can_overflow = width > 64;
        let words = if can_overflow { link.group_words() } else { link.codec.frame_words() };
        let depth = (SPARE_WORDS + if can_overflow { 2 * words } else { 0 }).next_power_of_two();
        arriving: Option<MessageCounter> = can_overflow.then(|| MessageCounter::new(link)),
        fullest_at_start: usize = depth.saturating_sub(words + 1),
        drops: Wire,
        is_dropping: Option<Flag> = can_overflow.then_some(()),
        /// The codeword before was lost or wrong, and the descrambler carries that over.
        follows_damage: Flag,
        queue: Fifo = Fifo::new(depth, width + 2),

        sign: usize = index_bits(width.max(65) + 1),
        /// The bits held, less the next row, in two's complement.
        surplus: Reg = sign + 1,
        word_bits: Const = Word::new(sign + 1, width as u64),
        after_first_word: Const = word_bits.val() - 65,
        is_message_over: Flag,
        gives_row: Wire,
        rows: RowCounter = RowCounter::new(link),
        ends_message: Wire,
        after_row: Bus = &surplus,
        /// The surplus after this clock's row, if there is one.
        left: Bus = &surplus,
        in_frame: FrameCounter = FrameCounter::new(words),
        is_first_group: Flag,

        popped: Stream = Layout::marks().first().delayed(beside(&queue)),
        history: Reg = width + 64,
        has_failed: Flag,
        had_damage_before: Flag,
        aligner: Aligner = Aligner::new(65, width - 1, 1),
        lag: Delay = beside(&queue).of(&aligner.lag),
        in_first_group: FlagDelay = beside(&queue),
        is_damaged: BitDelay = beside(&aligner),
        row: Stream = Layout::marks().first().delayed(beside((&queue, &aligner))),
        /// From the word that completes a row, when the queue is empty.
        latency: usize = (&queue.has_word, &surplus, &row).latency(),
    }
}

impl Logic for GroupUnpacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Queue the words. A line that is faster than the client loses whole codewords.");
        if self.arriving.is_some {
            if self.sink.first.val() {
                self.drops.next = self.queue.level.val() > self.fullest_at_start;
            } else {
                self.drops.next = self.is_dropping.val();
            }
            self.is_dropping.next = self.drops.val();
            self.arriving.valid.next = self.sink.valid.val();
            self.queue.push.next =
                self.sink.valid.val() && !self.drops.val() && !self.arriving.is_padding.val();
        } else {
            self.drops.next = false;
            self.queue.push.next = self.sink.valid.val();
        }
        if self.rst.val() || !self.locked.val() {
            self.follows_damage.next = true;
        } else if self.sink.first.val() {
            self.follows_damage.next = self.sink.error.val() || self.drops.val();
        }
        self.queue.pushed[..self.width].next = self.sink.data.val();
        self.queue.pushed[self.width].next = self.sink.error.val();
        self.queue.pushed[self.width + 1].next = self.follows_damage.val();

        comment!("Give a row if its bits are there. The first of a group needs one more.");
        self.gives_row.next = !self.is_message_over.val() && !self.surplus[self.sign].val();
        self.rows.valid.next = self.gives_row.val();
        self.ends_message.next =
            self.is_message_over.val() || (self.gives_row.val() && self.rows.ends_message.val());
        if self.rows.ends_group.val() {
            self.after_row.next = self.surplus.val() - 65;
        } else {
            self.after_row.next = self.surplus.val() - 64;
        }
        if self.gives_row.val() {
            self.left.next = self.after_row.val();
        } else {
            self.left.next = self.surplus.val();
        }

        comment!("Take a word from the queue when the next row needs it.");
        self.queue.pop.next = self.queue.has_word.val()
            && (!self.arriving.is_some || self.ends_message.val() || self.left[self.sign].val());
        self.in_frame.valid.next = self.queue.pop.val();
        self.in_frame.restart.next = false;
        self.is_message_over.next = self.rst.val() || self.ends_message.val();
        self.is_first_group.next =
            self.is_first_group.val() && !(self.gives_row.val() && self.rows.ends_group.val());
        if !self.queue.pop.val() {
            self.surplus.next = self.left.val();
        } else if self.in_frame.first.val() {
            self.surplus.next = self.after_first_word.val();
            self.is_message_over.next = self.rst.val();
            self.is_first_group.next = true;
        } else {
            self.surplus.next = self.left.val() + self.word_bits.val();
        }
        self.popped.valid.next = self.queue.pop.val();
        self.popped.first.next = self.in_frame.first.val();
        if self.popped.valid.val() {
            self.history[..64].next = self.history[self.width..].val();
            self.history[64..].next = self.queue.popped[..self.width].val();
            if self.popped.first.val() {
                self.has_failed.next = self.queue.popped[self.width].val();
                self.had_damage_before.next = self.queue.popped[self.width + 1].val();
            }
        }

        comment!("Cut the row, and the bit before it, out of the latest bits.");
        self.lag.next = self.surplus[..self.lag.width()].val();
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.lag.val();
        self.in_first_group.next = self.is_first_group.val();
        self.is_damaged.next =
            self.has_failed.val() || (self.had_damage_before.val() && self.in_first_group.val());
        self.row.valid.next = self.gives_row.val();
        self.row.first.next = self.rows.starts_group.val();
        Marks::join(&mut self.row, &mut self.source);
        self.source.data.next = self.aligner.word[1..].val();
        self.source.flag.next = self.aligner.word[0].val();
        self.source.error.next = self.is_damaged.val();
    }
}
