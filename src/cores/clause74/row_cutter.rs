//! From a frame's words back to blocks.

use crate::cores::common::{Aligner, FrameCounter};
use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::clause74::{BLOCKS, FRAME_BITS, MARKED_BLOCKS, MIXED_BIT, ROW_BITS};

const HALF_ROW: usize = ROW_BITS.div_ceil(2);

/// The word of a frame in which a row ends.
pub fn last_word_of(row: usize, word_bits: usize) -> usize {
    ((row + 1) * ROW_BITS - 1) / word_bits
}

/// What is cut out of the frame in one clock: a row, or half of one.
struct Piece {
    word: usize,
    /// The bits of that word that follow it.
    lag: usize,
    /// The row that it completes.
    row: Option<usize>,
}

fn pieces(word_bits: usize) -> Vec<Piece> {
    let piece = |end: usize, row| Piece {
        word: (end - 1) / word_bits,
        lag: end.next_multiple_of(word_bits) - end,
        row,
    };
    let of_row = |row: usize| {
        let half = (word_bits <= HALF_ROW).then(|| piece(row * ROW_BITS + HALF_ROW, None));
        half.into_iter().chain([piece((row + 1) * ROW_BITS, Some(row))])
    };
    (0..BLOCKS).flat_map(of_row).collect()
}

block! {
    /// Cuts a frame into its rows of 65 bits, and gives each its sync header back. From narrow words
    /// a row is cut in two halves that share a bit, which halves the shifter.
    pub struct RowCutter(word_bits: usize, marks: bool) {
        /// A frame comes in consecutive clocks. `in_flag`: it was corrected. `in_error`: it could not be.
        pub sink: Stream<In> = Layout::data(word_bits).flag().error(),
        pub source: Stream<Out> = Layout::data(BLOCK_BITS).first().flag().error().registered(),

        counter: FrameCounter = FrameCounter::new(FRAME_BITS / word_bits),
        let (pieces, is_halved) = (pieces(word_bits), word_bits <= HALF_ROW);
        let piece_bits = if is_halved { HALF_ROW } else { ROW_BITS };
        let longest_lag = pieces.iter().map(|piece| piece.lag).max().unwrap_or(0);
        /// The latest bits, with the newest at the top.
        history: Reg = piece_bits + longest_lag,
        old_bits: usize = history.width() - word_bits,
        newest: Stream = Layout::marks().flag().error().registered(),
        pieces: Lookup = piece_table(&pieces, counter.index.width(), index_bits(longest_lag + 1)),
        piece: Reg = &pieces.value,
        aligner: Aligner = Aligner::new(piece_bits, longest_lag, 1),
        first_half: Option<Reg> = is_halved.then_some(HALF_ROW),
        has_piece: Option<BitDelay> = is_halved.then(|| beside(&aligner)),
        row: Stream = Layout::data(ROW_BITS).first().flag().error().marks_delayed(beside(&aligner)),
        is_marked: Option<BitDelay> = marks.then(|| beside(&aligner)),
        is_data: Wire,
        mixed_bit: usize = 1 + MIXED_BIT,
        /// From a row's last word to its block.
        pub latency: usize = (&newest, &row, &source).latency(),
    }
}

fn piece_table(pieces: &[Piece], index_bits: usize, lag_bits: usize) -> Lookup {
    let summary = "For a word of the frame, from bit 0: a piece ends in it; that completes a row; it \
                   is the first row; it is one that gets marked; the bits that follow the piece.";
    Lookup::new(Title::new("piece_ends", summary), index_bits, 4 + lag_bits, |word| {
        pieces.iter().find(|piece| piece.word == word).map_or(0, |&Piece { lag, row, .. }| {
            let is_marked = row.is_some_and(|row| MARKED_BLOCKS.contains(&row));
            let marks = Word::from_bits([true, row.is_some(), row == Some(0), is_marked]);
            (lag << 4 | marks.index()) as u64
        })
    })
}

impl Logic for RowCutter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up where a piece ends in this word.");
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = false;
        self.pieces.key.next = self.counter.index.val();
        self.piece.next = self.pieces.value.val();
        self.history[..self.old_bits].next = self.history[self.sink.data.width()..].val();
        self.history[self.old_bits..].next = self.sink.data.val();
        Marks::join(&mut self.sink, &mut self.newest);

        comment!("Step 2: cut it out, and make a row.");
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.piece[4..].val();
        Marks::join(&mut self.newest, &mut self.row);
        self.row.valid.next = self.newest.valid.val() && self.piece[1].val();
        self.row.first.next = self.piece[2].val();
        if self.first_half.is_some {
            self.has_piece.next = self.piece[0].val();
            if self.has_piece.val() {
                self.first_half.next = self.aligner.word.val();
            }
            self.row.data[..self.first_half.width()].next = self.first_half.val();
            self.row.data[self.first_half.width()..].next = self.aligner.word[1..].val();
        } else {
            self.row.data.next = self.aligner.word.val();
        }

        comment!("Step 3: rebuild the sync header, or spoil it.");
        self.is_data.next = self.row.data[0].val() ^ self.row.data[self.mixed_bit].val();
        self.source.data[0].next = !self.is_data.val();
        self.source.data[1].next = self.is_data.val();
        self.source.data[2..].next = self.row.data[1..].val();
        if self.is_marked.is_some {
            self.is_marked.next = self.piece[3].val();
            if self.is_marked.val() && self.row.error.val() {
                self.source.data[..2].next = 3.into();
            }
        }
        self.source.valid.next = self.row.valid.val();
        self.source.first.next = self.row.valid.val() && self.row.first.val();
        self.source.flag.next = self.row.valid.val() && self.row.flag.val();
        self.source.error.next = self.row.valid.val() && self.row.error.val();
    }
}
