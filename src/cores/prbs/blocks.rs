//! The PRBS generator and checker.

use super::options::PrbsOptions;
use crate::hdl::parts::{Matrix, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::prbs::{BAD_WORDS_TO_UNLOCK, BITS_TO_LOCK, WINDOW_WORDS};

/// Holds the latest bits of a sequence, and gives the word that must follow them.
#[derive(LogicBlock)]
pub struct Predictor {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    /// The word to go on from.
    pub word: Bus<In>,
    pub predicted: Bus<Out>,
    pub history: Reg<Out>,
    recurrence: XorMatrix,
    extended: Bus,
    start: Const,
}

impl Predictor {
    pub fn new(options: PrbsOptions, starts_with_ones: bool) -> Self {
        let (order, width) = (options.prbs.order(), options.width);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            word: Bus::new(width),
            predicted: Bus::new(width),
            history: Reg::new(order),
            recurrence: XorMatrix::new(Matrix::recurrence(options.prbs.taps(), width).0),
            extended: Bus::new(order + width),
            start: Const::new(Word::ones(order) * starts_with_ones),
        }
    }
}

impl Logic for Predictor {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("prbs_predictor: The word that follows the latest bits.");
        clock!(self, clock, history);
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

#[derive(LogicBlock)]
pub struct Generator {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    sequence: Predictor,
    inversion: Const,
}

top_level!(Generator: rst, in_valid, in_data => out_valid, out_data);

impl Generator {
    pub fn new(options: PrbsOptions) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(options.width),
            out_valid: Flag::new(),
            out_data: Reg::new(options.width),
            sequence: Predictor::new(options, true),
            inversion: Const::new(Word::ones(options.width) * options.is_inverted),
        }
    }
}

impl Logic for Generator {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("prbs_generator: A word of the sequence for each valid clock.");
        clock!(self, clock, out_valid, out_data, sequence);
        self.sequence.rst.next = self.rst.val();
        self.sequence.valid.next = self.in_valid.val();
        self.sequence.word.next = self.sequence.predicted.val();
        self.out_valid.next = !self.rst.val() && self.in_valid.val();
        self.out_data.next =
            self.sequence.predicted.val() ^ self.in_data.val() ^ self.inversion.val();
    }
}

#[derive(LogicBlock)]
pub struct Checker {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_error: Flag<Out>,
    pub locked: Flag<Out>,
    sequence: Predictor,
    received: Bus,
    errors: Reg,
    is_dead: Flag,
    compared: Flag,
    is_bad: Wire,
    clean_words: Reg,
    words: Reg,
    bad_words: Reg,
    inversion: Const,
    words_to_lock: Size,
    watched: Size,
    bad_words_to_unlock: Size,
}

top_level!(Checker: rst, in_valid, in_data => out_valid, out_data, out_error, locked);

// The window ends when all the bits of its counter are ones.
const _: () = assert!(WINDOW_WORDS.is_power_of_two());

impl Checker {
    pub const LATENCY: usize = 2;

    pub fn new(options: PrbsOptions) -> Self {
        let width = options.width;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            out_valid: Flag::new(),
            out_data: Reg::new(width),
            out_error: Flag::new(),
            locked: Flag::new(),
            sequence: Predictor::new(options, false),
            received: Bus::new(width),
            errors: Reg::new(width),
            is_dead: Flag::new(),
            compared: Flag::new(),
            is_bad: Wire::new(),
            clean_words: Reg::new(index_bits(BITS_TO_LOCK.div_ceil(width))),
            words: Reg::new(index_bits(WINDOW_WORDS)),
            bad_words: Reg::new(index_bits(BAD_WORDS_TO_UNLOCK)),
            inversion: Const::new(Word::ones(width) * options.is_inverted),
            words_to_lock: Size::new(BITS_TO_LOCK.div_ceil(width)),
            watched: Size::new(width.min(options.prbs.watched_bits())),
            bad_words_to_unlock: Size::new(BAD_WORDS_TO_UNLOCK),
        }
    }
}

impl Logic for Checker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("prbs_checker: Finds the sequence, then marks each bit that differs from it.");
        clock!(
            self, clock, out_valid, out_data, out_error, locked, sequence, errors, is_dead,
            compared
        );
        clock!(self, clock, clean_words, words, bad_words);
        self.received.next = self.in_data.val() ^ self.inversion.val();
        self.sequence.rst.next = self.rst.val();
        self.sequence.valid.next = self.in_valid.val();
        if self.locked.val() {
            self.sequence.word.next = self.sequence.predicted.val();
        } else {
            self.sequence.word.next = self.received.val();
        }
        self.errors.next = self.received.val() ^ self.sequence.predicted.val();
        comment!("All zeros obey the recurrence too, but are a stuck line.");
        self.is_dead.next = !self.sequence.history.val().any();
        self.compared.next = !self.rst.val() && self.in_valid.val();

        self.is_bad.next = self.is_dead.val() || self.errors[..self.watched.val()].val().any();
        if self.rst.val() {
            self.locked.next = false;
            self.clean_words.next = 0.into();
        } else if self.locked.val() {
            self.clean_words.next = 0.into();
            self.locked.next = !(self.compared.val()
                && self.is_bad.val()
                && self.bad_words.val() == self.bad_words_to_unlock.val() - 1);
        } else if self.compared.val() {
            if self.is_dead.val() || self.errors.val().any() {
                self.clean_words.next = 0.into();
            } else {
                self.clean_words.next = self.clean_words.val() + 1;
                self.locked.next = self.clean_words.val() == self.words_to_lock.val() - 1;
            }
        }
        if !self.locked.val() || (self.compared.val() && self.words.val().all()) {
            self.words.next = 0.into();
            self.bad_words.next = 0.into();
        } else if self.compared.val() {
            self.words.next = self.words.val() + 1;
            self.bad_words.next = self.bad_words.val() + self.is_bad.val();
        }
        self.out_data.next = self.errors.val();
        self.out_valid.next = !self.rst.val() && self.compared.val() && self.locked.val();
        self.out_error.next =
            !self.rst.val() && self.compared.val() && self.locked.val() && self.errors.val().any();
    }
}
