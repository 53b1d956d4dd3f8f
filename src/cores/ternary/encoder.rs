//! `4b3t-enc`.

use super::look_ahead::SumTracker;
use super::options::TernaryOptions;
use super::sum_rules::Rule;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;

block! {
    pub struct TernaryEncoder(options: TernaryOptions) {
        let TernaryOptions { table, words } = options;
        pub sink: Stream<In> = Shape::lanes(words, 4),
        pub source: Stream<Out> = Layout::data(Shape::lanes(words, 6)).data_delayed(Clocks(1)),
        let rule = Rule::sending(table);
        tracker: SumTracker = SumTracker::new(&rule, words),
        nibbles: Delay = Clocks(SumTracker::latency(words)).of(Shape::lanes(words, 4)),
        valid: FlagDelay = Clocks(Self::latency(words)),
        let code = rule.code;
        let column_low = if code.is_mirrored { code.level_bits() } else { 0 };
        let word_table = |_| {
            let title = Title::new("word_table", "The triplet for a nibble, below its column.");
            Lookup::new(title, 4 + code.bits() - column_low, 6, |key| {
                let column = (key >> 4) as i8;
                table
                    .triplet(key as u8 & 0xf, if code.is_mirrored { -column } else { column })
                    .0
                    .into()
            })
        };
        word_table: Vec<Lookup> = (0..words).map(word_table),
        /// Where the bits of a state that choose the table's column begin.
        column_low: usize = column_low,
        pub latency: usize = Self::latency(words),
    }
}

impl TernaryEncoder {
    pub fn latency(words: usize) -> usize {
        SumTracker::latency(words) + 1
    }
}

impl Logic for TernaryEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.tracker.valid.next = self.sink.valid.val();
        self.tracker.classes.next = self.sink.data.val();
        self.nibbles.next = self.sink.data.val();
        for i in 0..self.source.data.lane_count() {
            self.word_table[i].key[..4].next = self.nibbles[Lane(i)].val();
            self.word_table[i].key[4..].next =
                self.tracker.states[Lane(i)][self.column_low..].val();
            self.source.data[Lane(i)].next = self.word_table[i].value.val();
        }
        self.valid.next = self.sink.valid.val();
        self.source.valid.next = self.valid.val();
    }
}
