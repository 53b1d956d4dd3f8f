//! The recurrence of a PRBS, a word at a time.

use super::options::PrbsOptions;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// The word that follows the latest bits.
    /// Holds the latest bits of a sequence, and gives the word that must follow them.
    pub struct PrbsPredictor(options: PrbsOptions, starts_with_ones: bool) {
        pub valid: Wire<In>,
        let (order, width) = (options.prbs.order(), options.width);
        /// The word to go on from.
        pub word: Bus<In> = width,
        pub predicted: Bus<Out> = width,
        pub history: Reg<Out> = order,
        recurrence: XorMatrix =
            XorMatrix::new(Title::todo(), Matrix::recurrence(options.prbs.taps(), width).0),
        extended: Bus = order + width,
        start: Const = Word::ones(order) * starts_with_ones,
    }
}

impl Logic for PrbsPredictor {
    #[hdl_gen]
    fn update(&mut self) {
        self.recurrence.x.next = self.history.val();
        self.predicted.next = self.recurrence.y.val();
        self.extended[..self.history.width()].next = self.history.val();
        self.extended[self.history.width()..].next = self.word.val();
        if self.rst.val() {
            self.history.next = self.start.val();
        } else if self.valid.val() {
            self.history.next = self.extended[self.word.width()..].val();
        }
    }
}
