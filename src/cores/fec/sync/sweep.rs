//! Stepping through the bit phases.

use crate::hdl::prelude::*;
use crate::model::fec::search::SearchPlan;

/// The bits by which one count of [`LagSweep::lag`] moves the window.
pub fn lag_unit(plan: &SearchPlan) -> usize {
    if plan.word_bits.is_multiple_of(plan.phases) { plan.phases } else { 1 }
}

block! {
    /// Stays on each group of phases until the window has filled and every word boundary has been
    /// tried, and then moves to the next. It does not wait for the verdicts: after a late hit, `hold`
    /// brings it back.
    pub struct LagSweep(plan: &SearchPlan) {
        let unit = lag_unit(plan);
        let last = plan.last_lag() / unit;
        pub valid: Wire<In>,
        /// Goes to `held_lag`, and stays there.
        pub hold: Wire<In>,
        pub held_lag: Bus<In> = index_bits(last + 1),
        pub lag: Reg<Out> = &held_lag,
        /// The window that ends with the present word still holds words from another lag.
        pub is_filling: Flag<Out>,
        /// The sweep may move on before a hit on the present word can stop it.
        pub is_late: Wire<Out>,

        has_one_group: bool = last == 0,
        last_lag: Const = Word::new(lag.width(), last as u64),
        stride: usize = plan.phases / unit,
        /// The last group overlaps the one before it, unless the phases divide a word.
        last_full_stride: usize = last / stride * stride,
        at_last_lag: Flag,
        repeats_last_group: bool = plan.repeats_last_group(),
        /// Every word boundary has been tried at this lag already.
        is_repeating: Flag,
        may_move_on: Wire,
        moves_on: Wire,

        /// Of the present stretch, in which the window fills or each word boundary is tried.
        words_left: Reg = index_bits(plan.frame_words() + 1),
        at_end: Flag,
        needs_filling: bool = plan.fill_words() > 0,
        let first_words = if needs_filling { plan.fill_words() } else { plan.frame_words() };
        /// The words of the first stretch at a lag.
        first_stretch: Const = Word::new(words_left.width(), first_words as u64),
        first_is_one_word: bool = first_words == 1,
        frame_words: Const = Word::new(words_left.width(), plan.frame_words() as u64),
        frame_is_one_word: bool = plan.frame_words() == 1,
        reaction: usize = plan.reaction,
    }
}

impl Logic for LagSweep {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "Step 1: decide whether to move on. A frame more at the last lag saves a late hit."
        );
        self.at_last_lag.next = self.lag.val() == self.last_lag.val();
        self.may_move_on.next = !(self.has_one_group
            || (self.repeats_last_group && self.at_last_lag.val() && !self.is_repeating.val()));
        self.is_late.next = self.may_move_on.val() && self.words_left.val() <= self.reaction;
        self.moves_on.next = self.may_move_on.val() && !self.is_filling.val() && !self.hold.val();
        if self.rst.val() {
            self.is_repeating.next = false;
        } else if self.valid.val() && self.at_end.val() && !self.is_filling.val() {
            self.is_repeating.next = !self.moves_on.val();
        }

        comment!("Step 2: count the words of a stretch, and at its end begin the next.");
        if self.valid.val() {
            if !self.at_end.val() {
                self.words_left.next = self.words_left.val() - 1;
                self.at_end.next = self.words_left.val() == 2;
            } else if self.moves_on.val() {
                self.words_left.next = self.first_stretch.val();
                self.at_end.next = self.first_is_one_word;
                self.is_filling.next = self.needs_filling;
                if self.has_one_group || self.lag.val() == self.last_lag.val() {
                    self.lag.next = 0.into();
                } else if self.last_full_stride == 0
                    || (self.stride > 1 && self.lag.val() == self.last_full_stride)
                {
                    self.lag.next = self.last_lag.val();
                } else {
                    self.lag.next = self.lag.val() + self.stride;
                }
            } else {
                self.words_left.next = self.frame_words.val();
                self.at_end.next = self.frame_is_one_word;
                self.is_filling.next = false;
            }
        }
        if self.hold.val() {
            self.lag.next = self.held_lag.val();
            self.is_filling.next = false;
        }
        if self.rst.val() {
            self.lag.next = 0.into();
            self.words_left.next = self.first_stretch.val();
            self.at_end.next = self.first_is_one_word;
            self.is_filling.next = self.needs_filling;
        }
    }
}
