//! What a block must do with each word of a long frame.

use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Gives an entry for each word of a frame, from a reset. Most entries equal the one before, so it
    /// counts through runs of equal ones and needs no memory.
    pub struct Timetable(title: Title, entries: &[Word]) {
        /// The present word is done.
        pub advance: Wire<In>,
        pub entry: Reg<Out> = entries[0].width(),
        let runs = Vec::from_iter(entries.chunk_by(|a, b| a == b));
        /// One bit is set: that of the present run.
        run: Reg = runs.len(),
        last_run: usize = runs.len() - 1,
        /// The words of the run after the present one.
        words_left: Reg = index_bits(runs.iter().map(|run| run.len()).fold(2, usize::max)),
        ends_run: Flag,
        let start_of = |run: &[Word]| {
            let words_left = Word::new(words_left.width(), run.len() as u64 - 1);
            Word::concat([&(run.len() == 1).into(), &words_left, &run[0]])
        };
        let starts = Vec::from_iter(runs.iter().cycle().skip(1).take(runs.len()).map(|run| start_of(run)));
        /// From bit 0: `ends_run`, `words_left` and `entry` as a run begins.
        start: Bus = starts[0].width(),
        first_run: Const = starts[last_run].clone(),
        next_run: XorMatrix = XorMatrix::new(
            Title::new(
                format!("{}_runs", title.name),
                format!("For each run of words of {}, the length and the entry of the next.", title.name),
            ),
            Matrix::from_columns(start.width(), &starts),
        ),
        purpose: Title = title,
    }
}

impl Logic for Timetable {
    #[hdl_gen]
    fn update(&mut self) {
        self.next_run.x.next = self.run.val();
        if self.rst.val() {
            self.start.next = self.first_run.val();
            self.run.next = 1.into();
        } else {
            self.start.next = self.next_run.y.val();
            if self.advance.val() && self.ends_run.val() {
                self.run[0].next = self.run[self.last_run].val();
                self.run[1..].next = self.run[..self.last_run].val();
            }
        }
        if self.rst.val() || (self.advance.val() && self.ends_run.val()) {
            self.ends_run.next = self.start[0].val();
            self.words_left.next = self.start[1..][..self.words_left.width()].val();
            self.entry.next = self.start[1 + self.words_left.width()..].val();
        } else if self.advance.val() {
            self.ends_run.next = self.words_left.val() == 1;
            self.words_left.next = self.words_left.val() - 1;
        }
    }
}
