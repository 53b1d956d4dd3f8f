//! From rows and flags to the words of a codeword's message.

use super::options::FecLink;
use super::rows::{LARGEST_LAG, RowCounter, RowHistory};
use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::prelude::*;

block! {
    /// Lays whole groups into a codeword, and zeros after them. It is a gearbox that takes 65 bits at
    /// the start of a group and 64 otherwise. It decides at once, and its data follows from a queue.
    /// It holds one word, so it suits a line that leaves it the clocks to make each.
    pub struct GroupPacker(link: &FecLink) {
        pub has_row: Wire<In>,
        /// A row above its group's flag, as late after takes_row as a queue gives it; otherwise zero.
        pub row: Bus<In> = 65,
        pub may_send: Wire<In>,
        pub takes_row: Wire<Out>,
        pub has_word: Wire<Out>,
        let width = link.codec.word_bits();
        sign: usize = index_bits(width.max(LARGEST_LAG) + 1),
        /// The bits held, less a word, in two's complement.
        surplus: Reg = sign + 1,
        word_bits: Const = Word::new(sign + 1, width as u64),
        empty: Const = Word::zero(sign + 1) - width,
        sends: Wire,
        in_frame: FrameCounter = FrameCounter::new(link.codec.frame_words()),
        ends_frame: Wire,
        /// The surplus after this clock's word.
        left: Bus = &surplus,
        needs_bits: Wire,
        is_padding: Flag,
        pads: Wire,
        loads: Wire,
        rows: RowCounter = RowCounter::new(link),
        history: RowHistory = RowHistory::new(width + LARGEST_LAG),
        aligner: Aligner = Aligner::new(width, LARGEST_LAG, 1),
        lag: Delay = beside(&history).after(&surplus).of(&aligner.lag),
        /// A word for each clock with has_word and may_send, some clocks later.
        pub source: Stream<Out> = Layout::data(width).marks_delayed(beside((&lag, &aligner))),
        latency: usize = source.latency(),
    }
}

impl Logic for GroupPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Give up a word. Zeros that are left over at the end of a codeword are dropped.");
        self.has_word.next = !self.surplus[self.sign].val();
        self.sends.next = self.has_word.val() && self.may_send.val();
        self.in_frame.valid.next = self.sends.val();
        self.in_frame.restart.next = false;
        self.ends_frame.next = self.sends.val() && self.in_frame.last.val();
        if self.ends_frame.val() {
            self.left.next = self.empty.val();
        } else if self.sends.val() {
            self.left.next = self.surplus.val() - self.word_bits.val();
        } else {
            self.left.next = self.surplus.val();
        }

        comment!("Make up the next word with a row, or after the last group with 65 zeros.");
        self.needs_bits.next = self.left[self.sign].val();
        self.pads.next = self.is_padding.val() && !self.ends_frame.val();
        self.takes_row.next = self.needs_bits.val() && !self.pads.val() && self.has_row.val();
        self.rows.valid.next = self.takes_row.val();
        self.loads.next = self.needs_bits.val() && (self.pads.val() || self.has_row.val());
        if self.rst.val() {
            self.surplus.next = self.empty.val();
        } else if !self.loads.val() {
            self.surplus.next = self.left.val();
        } else if self.rows.starts_group.val() {
            self.surplus.next = self.left.val() + 65;
        } else {
            self.surplus.next = self.left.val() + 64;
        }
        self.is_padding.next = !self.rst.val()
            && (self.pads.val() || (self.takes_row.val() && self.rows.ends_message.val()));

        comment!("Cut the word out of the latest bits.");
        self.history.loads.next = self.loads.val();
        self.history.starts_group.next = self.rows.starts_group.val();
        self.history.row.next = self.row.val();
        self.lag.next = self.surplus[..self.lag.width()].val();
        self.aligner.bits.next = self.history.bits.val();
        self.aligner.lag.next = self.lag.val();
        self.source.valid.next = self.sends.val();
        self.source.data.next = self.aligner.word.val();
    }
}
