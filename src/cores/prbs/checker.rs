//! `prbs-check`.

use super::options::PrbsOptions;
use super::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::model::prbs::{BAD_WORDS_TO_UNLOCK, BITS_TO_LOCK, WINDOW_WORDS};

block! {
    /// Finds the sequence, then marks each bit that differs from it.
    pub struct PrbsChecker(options: PrbsOptions) {
        let width = options.width;
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).error().registered(),
        pub locked: Flag<Out>,
        sequence: PrbsPredictor = PrbsPredictor::new(options, false),
        received: Bus = width,
        errors: Reg = width,
        is_dead: Flag,
        compared: Flag,
        is_bad: Wire,
        clean_words: Reg = index_bits(BITS_TO_LOCK.div_ceil(width)),
        words: Reg = index_bits(WINDOW_WORDS),
        bad_words: Reg = index_bits(BAD_WORDS_TO_UNLOCK),
        inversion: Const = Word::ones(width) * options.is_inverted,
        words_to_lock: usize = BITS_TO_LOCK.div_ceil(width),
        watched: usize = width.min(options.prbs.watched_bits()),
        bad_words_to_unlock: usize = BAD_WORDS_TO_UNLOCK,
        pub latency: usize = Self::LATENCY,
    }
}

// The window ends when all the bits of its counter are ones.
const _: () = assert!(WINDOW_WORDS.is_power_of_two());

impl PrbsChecker {
    pub const LATENCY: usize = 2;
}

impl Logic for PrbsChecker {
    #[hdl_gen]
    fn update(&mut self) {
        self.received.next = self.sink.data.val() ^ self.inversion.val();
        self.sequence.valid.next = self.sink.valid.val();
        if self.locked.val() {
            self.sequence.word.next = self.sequence.predicted.val();
        } else {
            self.sequence.word.next = self.received.val();
        }
        self.errors.next = self.received.val() ^ self.sequence.predicted.val();
        comment!("All zeros obey the recurrence too, but are a stuck line.");
        self.is_dead.next = !self.sequence.history.val().any();
        self.compared.next = !self.rst.val() && self.sink.valid.val();

        self.is_bad.next = self.is_dead.val() || self.errors[..self.watched].val().any();
        if self.rst.val() {
            self.locked.next = false;
            self.clean_words.next = 0.into();
        } else if self.locked.val() {
            self.clean_words.next = 0.into();
            self.locked.next = !(self.compared.val()
                && self.is_bad.val()
                && self.bad_words.val() == self.bad_words_to_unlock - 1);
        } else if self.compared.val() {
            if self.is_dead.val() || self.errors.val().any() {
                self.clean_words.next = 0.into();
            } else {
                self.clean_words.next = self.clean_words.val() + 1;
                self.locked.next = self.clean_words.val() == self.words_to_lock - 1;
            }
        }
        if !self.locked.val() || (self.compared.val() && self.words.val().all()) {
            self.words.next = 0.into();
            self.bad_words.next = 0.into();
        } else if self.compared.val() {
            self.words.next = self.words.val() + 1;
            self.bad_words.next = self.bad_words.val() + self.is_bad.val();
        }
        self.source.data.next = self.errors.val();
        self.source.valid.next = self.compared.val() && self.locked.val();
        self.source.error.next =
            self.compared.val() && self.locked.val() && self.errors.val().any();
    }
}
