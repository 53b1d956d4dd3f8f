//! Stepping through the bit phases.

use crate::hdl::prelude::*;
use crate::model::fec::search::SearchPlan;

/// The bits by which one count of [`Sweep::lag`] moves the window.
pub fn lag_unit(plan: &SearchPlan) -> usize {
    if plan.word_bits.is_multiple_of(plan.phases) { plan.phases } else { 1 }
}

block! {
    /// Tries every word boundary at one lag, then moves to the next lag.
    /// Stays on each group of phases until the window has filled and every word boundary has been
    /// tried. It does not wait for the verdicts: after a late hit, `hold` brings it back.
    pub struct Sweep(plan: &SearchPlan) {
        pub valid: Wire<In>,
        pub hold: Wire<In>,
        let unit = lag_unit(plan);
        let (last_lag, stride) = (plan.last_lag() / unit, plan.phases / unit);
        pub held_lag: Bus<In> = index_bits(last_lag + 1),
        pub lag: Reg<Out> = index_bits(last_lag + 1),
        /// The window that ends with the present word still holds words from another lag.
        pub filling: Flag<Out>,
        /// The sweep may move on before a hit on the present word can stop it.
        pub late: Wire<Out>,
        words_left: Reg = index_bits(plan.frame_words() + 1),
        at_end: Flag,
        at_last_lag: Flag,
        has_lingered: Flag,
        may_move_on: Wire,
        moving_on: Wire,
        lingers: bool = plan.lingers(),
        frame_words: usize = plan.frame_words(),
        let needs_filling = plan.fill_words() > 0;
        first_stretch: usize =
            if needs_filling { plan.fill_words() } else { plan.frame_words() },
        needs_filling: bool = needs_filling,
        reaction: usize = plan.reaction,
        last_lag: usize = last_lag,
        stride: usize = stride,
        last_full_stride: usize = last_lag / stride * stride,
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("The last lag gets one frame more, so that its first hit is never a late one.");
        self.at_last_lag.next = self.lag.val() == self.last_lag;
        self.may_move_on.next = self.last_lag > 0
            && !(self.lingers && self.at_last_lag.val() && !self.has_lingered.val());
        self.late.next = self.may_move_on.val() && self.words_left.val() <= self.reaction;
        self.moving_on.next = self.may_move_on.val() && !self.filling.val() && !self.hold.val();
        if self.valid.val() && self.at_end.val() && !self.filling.val() {
            self.has_lingered.next = !self.moving_on.val();
        }
        if self.valid.val() {
            if !self.at_end.val() {
                self.words_left.next = self.words_left.val() - 1;
                self.at_end.next = self.words_left.val() == 2;
            } else if self.moving_on.val() {
                self.words_left.next = self.first_stretch.into();
                self.at_end.next = self.first_stretch == 1;
                self.filling.next = self.needs_filling;
                if self.last_lag == 0 || self.lag.val() == self.last_lag {
                    self.lag.next = 0.into();
                } else if self.last_full_stride == 0
                    || (self.stride > 1 && self.lag.val() == self.last_full_stride)
                {
                    self.lag.next = self.last_lag.into();
                } else {
                    self.lag.next = self.lag.val() + self.stride;
                }
            } else {
                self.words_left.next = self.frame_words.into();
                self.at_end.next = self.frame_words == 1;
                self.filling.next = false;
            }
        }
        if self.hold.val() {
            self.lag.next = self.held_lag.val();
            self.filling.next = false;
        }
        if self.rst.val() {
            self.has_lingered.next = false;
            self.lag.next = 0.into();
            self.words_left.next = self.first_stretch.into();
            self.at_end.next = self.first_stretch == 1;
            self.filling.next = self.needs_filling;
        }
    }
}
