//! Stepping through the bit phases.

use crate::hdl::prelude::*;
use crate::model::fec::search::Plan;

/// The bits by which one count of [`Sweep::lag`] moves the window.
pub fn lag_unit(plan: &Plan) -> usize {
    if plan.word_bits.is_multiple_of(plan.phases) { plan.phases } else { 1 }
}

/// Stays on each group of phases until the window has filled and every word boundary has been
/// tried. It does not wait for the verdicts: after a late hit, `hold` brings it back.
#[derive(LogicBlock)]
pub struct Sweep {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub hold: Wire<In>,
    pub held_lag: Bus<In>,
    pub lag: Reg<Out>,
    /// The window that ends with the present word still holds words from another lag.
    pub filling: Flag<Out>,
    /// The sweep may move on before a hit on the present word can stop it.
    pub late: Wire<Out>,
    words_left: Reg,
    at_end: Flag,
    at_last_lag: Flag,
    has_lingered: Flag,
    may_move_on: Wire,
    moving_on: Wire,
    lingers: Switch,
    frame_words: Size,
    first_stretch: Size,
    needs_filling: Switch,
    reaction: Size,
    last_lag: Size,
    stride: Size,
    last_full_stride: Size,
}

impl Sweep {
    pub fn new(plan: &Plan) -> Self {
        let unit = lag_unit(plan);
        let (last_lag, stride) = (plan.last_lag() / unit, plan.phases / unit);
        let needs_filling = plan.fill_words() > 0;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            hold: Wire::new(),
            held_lag: Bus::new(index_bits(last_lag + 1)),
            lag: Reg::new(index_bits(last_lag + 1)),
            filling: Flag::new(),
            late: Wire::new(),
            words_left: Reg::new(index_bits(plan.frame_words() + 1)),
            at_end: Flag::new(),
            at_last_lag: Flag::new(),
            has_lingered: Flag::new(),
            may_move_on: Wire::new(),
            moving_on: Wire::new(),
            lingers: Switch::new(plan.lingers()),
            frame_words: Size::new(plan.frame_words()),
            first_stretch: Size::new(if needs_filling {
                plan.fill_words()
            } else {
                plan.frame_words()
            }),
            needs_filling: Switch::new(needs_filling),
            reaction: Size::new(plan.reaction),
            last_lag: Size::new(last_lag),
            stride: Size::new(stride),
            last_full_stride: Size::new(last_lag / stride * stride),
        }
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("sweep: Tries every word boundary at one lag, then moves to the next lag.");
        clock!(self, clock, lag, filling, words_left, at_end, at_last_lag, has_lingered);
        comment!("The last lag gets one frame more, so that its first hit is never a late one.");
        self.at_last_lag.next = self.lag.val() == self.last_lag.val();
        self.may_move_on.next = self.last_lag.val() > 0
            && !(self.lingers.val() && self.at_last_lag.val() && !self.has_lingered.val());
        self.late.next = self.may_move_on.val() && self.words_left.val() <= self.reaction.val();
        self.moving_on.next = self.may_move_on.val() && !self.filling.val() && !self.hold.val();
        if self.valid.val() && self.at_end.val() && !self.filling.val() {
            self.has_lingered.next = !self.moving_on.val();
        }
        if self.valid.val() {
            if !self.at_end.val() {
                self.words_left.next = self.words_left.val() - 1;
                self.at_end.next = self.words_left.val() == 2;
            } else if self.moving_on.val() {
                self.words_left.next = self.first_stretch.val().into();
                self.at_end.next = self.first_stretch.val() == 1;
                self.filling.next = self.needs_filling.val();
                if self.last_lag.val() == 0 || self.lag.val() == self.last_lag.val() {
                    self.lag.next = 0.into();
                } else if self.last_full_stride.val() == 0
                    || (self.stride.val() > 1 && self.lag.val() == self.last_full_stride.val())
                {
                    self.lag.next = self.last_lag.val().into();
                } else {
                    self.lag.next = self.lag.val() + self.stride.val();
                }
            } else {
                self.words_left.next = self.frame_words.val().into();
                self.at_end.next = self.frame_words.val() == 1;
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
            self.words_left.next = self.first_stretch.val().into();
            self.at_end.next = self.first_stretch.val() == 1;
            self.filling.next = self.needs_filling.val();
        }
    }
}
