//! The recurrence of a PRBS, a word at a time.

use super::options::PrbsOptions;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Holds the latest bits of a sequence, and gives the word that must follow them.
    pub struct PrbsPredictor(options: PrbsOptions, starts_with_ones: bool) {
        let (order, width) = (options.prbs.order(), options.width);
        pub valid: Wire<In>,
        /// The word to go on from.
        pub word: Bus<In> = width,
        pub predicted: Bus<Out> = width,
        /// The latest bits, with the oldest in bit 0.
        pub history: Reg<Out> = order,
        recurrence: XorMatrix = recurrence(options),
        /// The history and then the word.
        extended: Bus = order + width,
        seed: Const = Word::ones(order) * starts_with_ones,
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
            self.history.next = self.seed.val();
        } else if self.valid.val() {
            self.history.next = self.extended[self.word.width()..].val();
        }
    }
}

fn recurrence(PrbsOptions { prbs, width, .. }: PrbsOptions) -> XorMatrix {
    let terms = Vec::from_iter(prbs.taps().iter().map(|tap| format!("s(n-{tap})"))).join(" ^ ");
    let title = Title::new(
        format!("prbs{prbs}_next_{width}"),
        format!("The next {width} bit(s) of PRBS{prbs} from the last {prbs}, by s(n) = {terms}."),
    );
    XorMatrix::new(title, Matrix::recurrence(prbs.taps(), width).0)
}
