//! Cutting pieces out of a frame, at places that a table gives.

use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay, Lookup};
use crate::hdl::prelude::*;

/// Every piece ends at an even bit.
const UNIT: usize = 2;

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
        let (lag_bits, latency) = (index_bits(most + 1), 2 + Aligner::latency(most));
        let title = "cut_table: Whether a piece ends in this word, and how far from its end.";
        let table = Lookup::new(title, index_bits(frame_words), 1 + lag_bits, |word| {
            let end = cuts.ends.iter().find(|&&end| (end - 1) / word_bits == word);
            end.map_or(0, |end| 1 + 2 * (((word + 1) * word_bits - end) / UNIT) as u64)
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
            history: Reg::new(piece_bits + word_bits - UNIT),
            lag: Delay::new(lag_bits, 1),
            late_lag: Delay::new(lag_bits, latency - 1),
            gives: FlagDelay::new(latency),
            is_first: Delay::new(1, latency - 1),
            aligner: Aligner::new(piece_bits, most, UNIT),
            old_bits: Size::new(piece_bits - UNIT),
            first_word: Size::new((cuts.ends[0] - 1) / word_bits),
            blanked: Size::new(blanked),
            _latency: latency,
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
        self.counter.rst.next = self.rst.val();
        self.counter.valid.next = self.valid.val();
        self.counter.restart.next = false;
        self.table.key.next = self.counter.index.val();
        if self.valid.val() {
            self.history[..self.old_bits.val()].next = self.history[self.word.width()..].val();
            self.history[self.old_bits.val()..].next = self.word.val();
        }
        self.lag.d.next = self.table.value[1..].val();
        self.late_lag.d.next = self.lag.q.val();
        self.out_lag.next = self.late_lag.q.val();
        self.gives.rst.next = self.rst.val();
        self.gives.d.next = self.valid.val() && self.table.value[0].val();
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
