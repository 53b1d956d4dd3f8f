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

block! {
    /// The pieces of a frame, each as soon as its last bit is in.
    /// Frames follow each other from the reset on.
    pub struct Cutter(cuts: &Cuts) {
        pub valid: Wire<In>,
        let &Cuts { word_bits, frame_words, piece_bits, blanked, .. } = cuts;
        let most = word_bits / UNIT - 1;
        let (lag_bits, cutting) = (index_bits(most + 1), 2 + Aligner::latency(most));
        let entry = |word: usize| {
            let end = cuts.ends.iter().find(|&&end| (end - 1) / word_bits == word);
            end.map_or(0, |end| 1 + 2 * (((word + 1) * word_bits - end) / UNIT) as u64)
        };
        pub word: Bus<In> = word_bits,
        pub source: Stream<Out> = Layout::marks(),
        pub piece: Reg<Out> = piece_bits,
        /// Pairs of bits between the end of the piece and that of its word.
        pub out_lag: Bus<Out> = lag_bits,
        counter: FrameCounter = FrameCounter::new(frame_words),
        let rows = frame_words.div_ceil(1 << COLUMN_BITS);
        let title = Title::new(
            "cut_table",
            "For each row, whether a piece ends in this word, and how far from its end.",
        );
        table: Lookup = Lookup::new(title, COLUMN_BITS, rows * (1 + lag_bits), |column| {
            Word::from_lanes(1 + lag_bits, (0..rows).map(|row| entry(row << COLUMN_BITS | column)))
                .field(0, 64)
        }),
        column: Reg = rows * (1 + lag_bits),
        row: Reg = index_bits(rows),
        entry: Mux = Mux::one_of(rows, 1 + lag_bits),
        held_word: Reg = word_bits,
        has_word: Flag,
        history: Reg = piece_bits + word_bits - UNIT,
        lag: Delay = Clocks(1).of(lag_bits),
        late_lag: Delay = Clocks(cutting - 1).of(lag_bits),
        gives: FlagDelay = Clocks(cutting),
        is_first: BitDelay = Clocks(cutting),
        aligner: Aligner = Aligner::new(piece_bits, most, UNIT),
        old_bits: usize = piece_bits - UNIT,
        first_word: usize = (cuts.ends[0] - 1) / word_bits,
        blanked: usize = blanked,
        pub latency: usize = 1 + cutting,
    }
}

impl Logic for Cutter {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.valid.val();
        self.counter.restart.next = false;
        self.table.key.next = self.counter.index[..self.table.key.width()].val();
        self.column.next = self.table.value.val();
        self.row.next = self.counter.index[self.table.key.width()..].val();
        self.held_word.next = self.word.val();
        self.has_word.next = !self.rst.val() && self.valid.val();
        self.entry.choices.next = self.column.val();
        self.entry.select.next = self.row.val();
        if self.has_word.val() {
            self.history[..self.old_bits].next = self.history[self.word.width()..].val();
            self.history[self.old_bits..].next = self.held_word.val();
        }
        self.lag.next = self.entry.chosen[1..].val();
        self.late_lag.next = self.lag.val();
        self.out_lag.next = self.late_lag.val();
        self.gives.next = self.has_word.val() && self.entry.chosen[0].val();
        self.source.valid.next = self.gives.val();
        self.is_first.next = self.counter.index.val() == self.first_word;
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.lag.val();
        self.piece.next = self.aligner.word.val();
        if self.blanked > 0 && self.is_first.val() {
            self.piece[..self.blanked].next = 0.into();
        }
    }
}
