//! `4b3t-enc`.

use super::options::TernaryOptions;
use super::sum_rules::SumRule;
use super::sum_tracker::SumTracker;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::ternary::Table;

block! {
    /// Sends each nibble as three ternary symbols. The running sum of the symbols before it chooses
    /// the column of the code table, which keeps that sum bounded.
    pub struct TernaryEncoder(options: TernaryOptions) {
        let TernaryOptions { table, words } = options;
        pub sink: Stream<In> = Shape::lanes(words, 4),
        pub source: Stream<Out> = Layout::data(Shape::lanes(words, 6)).registered(),

        let rule = SumRule::sending(table);
        tracker: SumTracker = SumTracker::new(&rule, words),
        /// The nibbles, beside their sums.
        tracked: Stream = sink.layout().delayed(beside(&tracker)),
        /// Where the bits of a state that choose the table's column begin.
        column_low: usize = if rule.code.is_mirrored { rule.code.level_bits() } else { 0 },
        let column_bits = rule.code.bits() - column_low;
        word_table: Vec<Lookup> =
            (0..words).map(|_| word_table(table, column_bits, rule.code.is_mirrored)),
        pub latency: usize = (&tracked, &source).latency(),
    }
}

impl Logic for TernaryEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the running sum before each nibble.");
        Stream::join(&mut self.sink, &mut self.tracker.sink);
        Stream::join(&mut self.sink, &mut self.tracked);

        comment!("Step 2: look up each nibble in the column for its sum.");
        for i in 0..self.word_table.len() {
            self.word_table[i].key[..4].next = self.tracked.data[Lane(i)].val();
            self.word_table[i].key[4..].next =
                self.tracker.states[Lane(i)][self.column_low..].val();
            self.source.data[Lane(i)].next = self.word_table[i].value.val();
        }
        Marks::join(&mut self.tracked, &mut self.source);
    }
}

fn word_table(table: Table, column_bits: usize, is_mirrored: bool) -> Lookup {
    let column = if is_mirrored { "1 for a negative sum" } else { "running sum" };
    let title = Title::new(
        "triplet_of_nibble",
        format!(
            "The 4B3T code table. The key is {{{column}, nibble}}. In the value, 01 is +, 10 is - \
             and 00 is 0."
        ),
    );
    Lookup::new(title, 4 + column_bits, 6, |key| {
        let column = (key >> 4) as i8;
        table.triplet(key as u8 & 0xf, if is_mirrored { -column } else { column }).0.into()
    })
}
