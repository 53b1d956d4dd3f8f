//! `prbs-check`.

use super::options::PrbsOptions;
use super::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::model::prbs::{BAD_WORDS_TO_UNLOCK, BITS_TO_LOCK, WINDOW_WORDS};

// The window ends when all the bits of its counter are ones.
const _: () = assert!(WINDOW_WORDS.is_power_of_two());

block! {
    /// Finds the sequence, then marks each bit that differs from it. A run of clean words gives
    /// lock, and too many bad words in one window lose it.
    pub struct PrbsChecker(options: PrbsOptions) {
        let width = options.width;
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).error().registered(),
        pub locked: Flag<Out>,

        received: Bus = width,
        sequence: PrbsPredictor = PrbsPredictor::new(options, false),
        /// A 1 for each bit that differs from the prediction.
        errors: Stream = sink.layout().registered(),
        /// The history is all zeros, which obey the recurrence too but are a stuck line.
        is_stuck: Flag,
        /// The word counts towards a loss of lock.
        is_bad: Wire,
        let words_to_lock = BITS_TO_LOCK.div_ceil(width);
        /// Clean words in a row, while there is no lock.
        clean_words: Reg = index_bits(words_to_lock),
        /// The words of this window.
        window_words: Reg = index_bits(WINDOW_WORDS),
        /// The bad words of this window.
        bad_words: Reg = index_bits(BAD_WORDS_TO_UNLOCK),

        /// All ones for an inverted sequence.
        inversion: Const = Word::ones(width) * options.is_inverted,
        /// At this count, one more clean word gives lock.
        last_clean_word: Const = Word::new(clean_words.width(), words_to_lock as u64 - 1),
        /// At this count, one more bad word loses it.
        last_bad_word: Const = Word::new(bad_words.width(), BAD_WORDS_TO_UNLOCK as u64 - 1),
        watched: usize = width.min(options.prbs.watched_bits()),
        pub latency: usize = (&errors, &source).latency(),
    }
}

impl Logic for PrbsChecker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: predict each word, from the line until lock and from itself after.");
        self.received.next = self.sink.data.val() ^ self.inversion.val();
        self.sequence.valid.next = self.sink.valid.val();
        if self.locked.val() {
            self.sequence.word.next = self.sequence.predicted.val();
        } else {
            self.sequence.word.next = self.received.val();
        }
        Marks::join(&mut self.sink, &mut self.errors);
        self.errors.data.next = self.received.val() ^ self.sequence.predicted.val();
        self.is_stuck.next = !self.sequence.history.val().any();

        comment!("Step 2: gain or lose lock.");
        self.is_bad.next = self.is_stuck.val() || self.errors.data[..self.watched].val().any();
        if self.rst.val() {
            self.locked.next = false;
            self.clean_words.next = 0.into();
        } else if self.locked.val() {
            self.clean_words.next = 0.into();
            self.locked.next = !(self.errors.valid.val()
                && self.is_bad.val()
                && self.bad_words.val() == self.last_bad_word.val());
        } else if self.errors.valid.val() {
            if self.is_stuck.val() || self.errors.data.val().any() {
                self.clean_words.next = 0.into();
            } else {
                self.clean_words.next = self.clean_words.val() + 1;
                self.locked.next = self.clean_words.val() == self.last_clean_word.val();
            }
        }
        if !self.locked.val() || (self.errors.valid.val() && self.window_words.val().all()) {
            self.window_words.next = 0.into();
            self.bad_words.next = 0.into();
        } else if self.errors.valid.val() {
            self.window_words.next = self.window_words.val() + 1;
            self.bad_words.next = self.bad_words.val() + self.is_bad.val();
        }

        comment!("Step 3: report the errors, but only in lock.");
        self.source.data.next = self.errors.data.val();
        self.source.valid.next = self.errors.valid.val() && self.locked.val();
        self.source.error.next =
            self.errors.valid.val() && self.locked.val() && self.errors.data.val().any();
    }
}
