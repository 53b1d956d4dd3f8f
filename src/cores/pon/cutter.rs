//! Cutting pieces out of a frame, at places that a table gives.

use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay, Lookup, Mux};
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

/// Frames follow each other from the reset on.
#[derive(LogicBlock)]
pub struct Cutter {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub word: Bus<In>,
    pub out_valid: Wire<Out>,
    pub piece: Reg<Out>,
    /// Pairs of bits between the end of the piece and that of its word.
    pub out_lag: Bus<Out>,
    counter: FrameCounter,
    table: Lookup,
    column: Reg,
    row: Reg,
    entry: Mux,
    held_word: Reg,
    has_word: Flag,
    history: Reg,
    lag: Delay,
    late_lag: Delay,
    gives: FlagDelay,
    is_first: Delay,
    aligner: Aligner,
    old_bits: Size,
    first_word: Size,
    blanked: Size,
    _latency: usize,
}

impl Cutter {
    pub fn new(cuts: &Cuts) -> Self {
        let &Cuts { word_bits, frame_words, piece_bits, blanked, .. } = cuts;
        let most = word_bits / UNIT - 1;
        let (lag_bits, cutting) = (index_bits(most + 1), 2 + Aligner::latency(most));
        let entry = |word: usize| {
            let end = cuts.ends.iter().find(|&&end| (end - 1) / word_bits == word);
            end.map_or(0, |end| 1 + 2 * (((word + 1) * word_bits - end) / UNIT) as u64)
        };
        let rows = frame_words.div_ceil(1 << COLUMN_BITS);
        let title =
            "cut_table: For each row, whether a piece ends in this word, and how far from its end.";
        let table = Lookup::new(title, COLUMN_BITS, rows * (1 + lag_bits), |column| {
            Word::from_lanes(1 + lag_bits, (0..rows).map(|row| entry(row << COLUMN_BITS | column)))
                .field(0, 64)
        });
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            word: Bus::new(word_bits),
            out_valid: Wire::new(),
            piece: Reg::new(piece_bits),
            out_lag: Bus::new(lag_bits),
            counter: FrameCounter::new(frame_words),
            table,
            column: Reg::new(rows * (1 + lag_bits)),
            row: Reg::new(index_bits(rows)),
            entry: Mux::new(rows, 1 + lag_bits),
            held_word: Reg::new(word_bits),
            has_word: Flag::new(),
            history: Reg::new(piece_bits + word_bits - UNIT),
            lag: Delay::new(lag_bits, 1),
            late_lag: Delay::new(lag_bits, cutting - 1),
            gives: FlagDelay::new(cutting),
            is_first: Delay::new(1, cutting),
            aligner: Aligner::new(piece_bits, most, UNIT),
            old_bits: Size::new(piece_bits - UNIT),
            first_word: Size::new((cuts.ends[0] - 1) / word_bits),
            blanked: Size::new(blanked),
            _latency: 1 + cutting,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Cutter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("cutter: The pieces of a frame, each as soon as its last bit is in.");
        clock!(self, clock, piece, counter, history, lag, late_lag, gives, is_first, aligner);
        clock!(self, clock, column, row, held_word, has_word);
        self.counter.rst.next = self.rst.val();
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
            self.history[..self.old_bits.val()].next = self.history[self.word.width()..].val();
            self.history[self.old_bits.val()..].next = self.held_word.val();
        }
        self.lag.d.next = self.entry.chosen[1..].val();
        self.late_lag.d.next = self.lag.q.val();
        self.out_lag.next = self.late_lag.q.val();
        self.gives.rst.next = self.rst.val();
        self.gives.d.next = self.has_word.val() && self.entry.chosen[0].val();
        self.out_valid.next = self.gives.q.val();
        self.is_first.d[0].next = self.counter.index.val() == self.first_word.val();
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.lag.q.val();
        self.piece.next = self.aligner.word.val();
        if self.blanked.val() > 0 && self.is_first.q[0].val() {
            self.piece[..self.blanked.val()].next = 0.into();
        }
    }
}
