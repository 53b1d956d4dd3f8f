//! From rows and flags to words of more than 64 bits, at a row in every clock.

use super::options::FecLink;
use super::rows::{LARGEST_LAG, RowCounter, RowHistory};
use crate::cores::common::{Aligner, Fifo};
use crate::hdl::prelude::*;

block! {
    /// Joins the groups of a codeword into words, at a row in every clock. A codeword's last row can
    /// end two words, so the tail, which is the word in which the groups end, has a port of its own.
    /// No clock is then lost between codewords.
    pub struct RowGatherer(link: &FecLink) {
        pub takes_row: Wire<In>,
        /// A row above its group's flag, as late after takes_row as a queue gives it.
        pub row: Bus<In> = 65,
        let width = link.codec.word_bits();
        rows: RowCounter = RowCounter::new(link),
        ends_message: Wire,
        sign: usize = index_bits(width + 1),
        /// The bits held, less a word and one bit, in two's complement.
        surplus: Reg = sign + 1,
        let less_a_word = |bits: u64| Word::new(sign + 1, bits) - width;
        empty: Const = less_a_word(0) - 1,
        first_row_less_word: Const = less_a_word(65),
        row_less_word: Const = less_a_word(64),
        gain: Bus = &surplus,
        net_gain: Bus = &surplus,
        with_row: Bus = &surplus,
        history: RowHistory = RowHistory::new(width + LARGEST_LAG + 1),
        aligner: Aligner = Aligner::new(width, LARGEST_LAG, 1),
        lag: Delay = beside(&history).of(&aligner.lag),
        pub source: Stream<Out> = Layout::data(width).marks_delayed(beside((&history, &aligner))),
        let tail_bits = link.group_bits() - (link.group_words() - 1) * width;
        pub tail: Stream<Out> = Layout::data(tail_bits).marks_delayed(beside(&history)),
        tail_start: usize = history.bits.width() - tail_bits,
    }
}

impl RowGatherer {
    /// From `takes_row` to the word that the row ends. The line's facts need it without hardware.
    pub fn latency() -> usize {
        Fifo::LATENCY + 1 + Aligner::latency(LARGEST_LAG)
    }
}

impl Logic for RowGatherer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Count the bits that each row adds, and take off a word when one is full.");
        self.rows.valid.next = self.takes_row.val();
        self.ends_message.next = self.takes_row.val() && self.rows.ends_message.val();
        if self.rows.starts_group.val() {
            self.gain.next = 65.into();
            self.net_gain.next = self.first_row_less_word.val();
        } else {
            self.gain.next = 64.into();
            self.net_gain.next = self.row_less_word.val();
        }
        self.with_row.next = self.surplus.val() + self.gain.val();
        if self.rst.val() || self.ends_message.val() {
            self.surplus.next = self.empty.val();
        } else if self.takes_row.val() {
            if self.with_row[self.sign].val() {
                self.surplus.next = self.with_row.val();
            } else {
                self.surplus.next = self.surplus.val() + self.net_gain.val();
            }
        }

        comment!("Cut each word, and the tail, out of the latest bits.");
        self.history.loads.next = self.takes_row.val();
        self.history.starts_group.next = self.rows.starts_group.val();
        self.history.row.next = self.row.val();
        self.lag.next = self.with_row[..self.lag.width()].val();
        self.aligner.bits.next = self.history.bits[..self.aligner.bits.width()].val();
        self.aligner.lag.next = self.lag.val();
        self.source.valid.next = self.takes_row.val() && !self.with_row[self.sign].val();
        self.source.data.next = self.aligner.word.val();
        self.tail.valid.next = self.ends_message.val();
        self.tail.data.next = self.history.bits[self.tail_start..].val();
    }
}
