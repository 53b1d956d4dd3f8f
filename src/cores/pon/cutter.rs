//! Cutting pieces out of a frame, at places that a table gives.

use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::parts::{Lookup, Mux, Title};
use crate::hdl::prelude::*;

/// Every piece ends at an even bit.
const UNIT: usize = 2;
/// The table is too large for one clock. So many low bits of the place choose a column of it first.
const COLUMN_BITS: usize = 5;

pub struct Cuts {
    pub word_bits: usize,
    pub frame_words: usize,
    /// More than a word, so that at most one ends in each.
    pub piece_bits: usize,
    /// The frame's bits up to the end of each piece.
    pub ends: Vec<usize>,
    /// So many bits of the first piece are made zeros.
    pub blanked: usize,
}

impl Cuts {
    fn rows(&self) -> usize {
        self.frame_words.div_ceil(1 << COLUMN_BITS)
    }

    fn table(&self, lag_bits: usize) -> Lookup {
        let entry = |word: usize| {
            let end = self.ends.iter().find(|&&end| (end - 1) / self.word_bits == word);
            end.map_or(0, |end| 1 + 2 * (((word + 1) * self.word_bits - end) / UNIT) as u64)
        };
        let summary = "For the low bits of a word's place, and each value of its high bits: \
            whether a piece ends in that word, and above that its lag.";
        let title = Title::new(format!("ends_of_{}_bit_pieces", self.piece_bits), summary);
        Lookup::new(title, COLUMN_BITS, self.rows() * (1 + lag_bits), |column| {
            let entries = (0..self.rows()).map(|row| entry(row << COLUMN_BITS | column));
            Word::from_lanes(1 + lag_bits, entries).field(0, 64)
        })
    }
}

fn most_lag(word_bits: usize) -> usize {
    word_bits / UNIT - 1
}

block! {
    /// Gives the pieces of a frame, each as soon as its last bit is in. Frames follow each other
    /// from the reset on.
    pub struct FrameCutter(cuts: &Cuts) {
        let &Cuts { word_bits, frame_words, piece_bits, blanked, .. } = cuts;
        let shifter = Aligner::new(piece_bits, most_lag(word_bits), UNIT);
        let (lag_bits, piece) = (shifter.lag.width(), Clocks(1));
        pub sink: Stream<In> = word_bits,
        pub source: Stream<Out> = Layout::data(piece_bits)
            .data_delayed(piece)
            .marks_delayed(beside((Clocks(1), &shifter, piece))),
        /// Pairs of bits between the end of the piece and that of its word.
        pub out_lag: Delay<Out> = beside((&shifter, piece)).of(lag_bits),
        counter: FrameCounter = FrameCounter::new(frame_words),
        table: Lookup = cuts.table(lag_bits),
        held: Stream = sink.layout().registered(),
        column: Delay = beside(&held).of(&table.value),
        row: Delay = beside(&held).of(index_bits(cuts.rows())),
        entry: Mux = Mux::one_of(cuts.rows(), 1 + lag_bits),
        history: Reg = piece_bits + word_bits - UNIT,
        old_bits: usize = piece_bits - UNIT,
        lag: Delay = beside(&history).of(lag_bits),
        shifter: Aligner = shifter,
        first_piece_word: Const =
            Word::new(counter.index.width(), ((cuts.ends[0] - 1) / word_bits) as u64),
        is_first: BitDelay = beside((&held, &history, &shifter)),
        blanked: usize = blanked,
        pub latency: usize = Self::latency(word_bits),
    }
}

impl FrameCutter {
    pub fn latency(word_bits: usize) -> usize {
        3 + Aligner::latency(most_lag(word_bits))
    }
}

impl Logic for FrameCutter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up a column of the table.");
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = false;
        self.table.key.next = self.counter.index[..self.table.key.width()].val();
        self.column.next = self.table.value.val();
        self.row.next = self.counter.index[self.table.key.width()..].val();
        Stream::join(&mut self.sink, &mut self.held);

        comment!("Step 2: choose its row, and keep the latest bits.");
        self.entry.choices.next = self.column.val();
        self.entry.select.next = self.row.val();
        if self.held.valid.val() {
            self.history[..self.old_bits].next = self.history[self.held.data.width()..].val();
            self.history[self.old_bits..].next = self.held.data.val();
        }
        self.lag.next = self.entry.chosen[1..].val();
        self.source.valid.next = self.held.valid.val() && self.entry.chosen[0].val();
        self.is_first.next = self.counter.index.val() == self.first_piece_word.val();

        comment!("Step 3: cut the piece out.");
        self.shifter.bits.next = self.history.val();
        self.shifter.lag.next = self.lag.val();
        self.out_lag.next = self.lag.val();
        self.source.data.next = self.shifter.word.val();
        if self.blanked > 0 && self.is_first.val() {
            self.source.data[..self.blanked].next = 0.into();
        }
    }
}
