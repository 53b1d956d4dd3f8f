//! What the transmitter sends in the columns that hold idles or an ordered set.

use crate::cores::PrbsOptions;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::prbs::Prbs;

block! {
    /// Chooses ||A|| (K28.3), ||R|| (K28.0), ||K|| (K28.5) or an ordered set for idle columns.
    /// Each bus has a bit for each of a word's two columns. The outputs follow by one clock.
    pub struct IdleSequencer() {
        pub valid: Wire<In>,
        pub idles: Bus<In> = 2,
        pub ordered_sets: Bus<In> = 2,
        pub terminates: Bus<In> = 2,
        /// The column becomes K28.3; else K28.0; else K28.5. With none of them, idles and ordered sets
        /// become the latest ordered set.
        pub alignments: Reg<Out> = 2,
        pub skips: Reg<Out> = 2,
        pub commas: Reg<Out> = 2,
        random: PrbsPredictor = PrbsPredictor::new(
            PrbsOptions { prbs: Prbs::Order7, width: 5, is_inverted: false },
            true,
        ),
        wait_table: Lookup = Lookup::new(
            Title::new("align_spacing", "The words until the next ||A||, for three random bits."),
            3,
            4,
            |random| [8, 8, 9, 10, 11, 12, 13, 14][random],
        ),
        /// Words until an alignment column is due.
        wait: Reg = 4,
        is_due: Flag,
        follows_terminate: Flag,
        follows_alignment: Flag,
        /// The last idles straight after a terminate's column became K28.3.
        aligned_after_terminate: Flag,
        has_ordered_set: Flag,
        /// The column holds idles or an ordered set.
        spare: Bus = 2,
        after_terminate: Bus = 2,
        may_align: Bus = 2,
        aligns: Bus = 2,
        ordered_set_pending: Bus = 2,
        sends_ordered_set: Bus = 2,
        pub latency: usize = alignments.latency(),
    }
}

impl Logic for IdleSequencer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: draw random bits from x^7 + x^6 + 1.");
        self.random.valid.next = self.valid.val();
        self.random.word.next = self.random.predicted.val();
        self.wait_table.key.next = self.random.predicted[2..].val();

        comment!("Step 2: choose each column. An ordered set may only follow ||A||.");
        self.spare.next = self.idles.val() | self.ordered_sets.val();
        self.after_terminate[0].next = self.follows_terminate.val();
        self.after_terminate[1].next = self.terminates[0].val();
        self.may_align.next = (self.spare.val() * self.is_due.val())
            & !(self.after_terminate.val() * self.aligned_after_terminate.val());
        self.aligns[0].next = self.may_align[0].val();
        self.aligns[1].next = self.may_align[1].val() && !self.may_align[0].val();
        self.ordered_set_pending[0].next = self.has_ordered_set.val() || self.ordered_sets[0].val();
        self.ordered_set_pending[1].next =
            self.has_ordered_set.val() || self.ordered_sets.val().any();
        self.sends_ordered_set[0].next = self.follows_alignment.val()
            && self.spare[0].val()
            && self.ordered_set_pending[0].val();
        self.sends_ordered_set[1].next =
            self.may_align[0].val() && self.spare[1].val() && self.ordered_set_pending[1].val();
        self.alignments.next = self.aligns.val();
        self.commas.next = self.spare.val() & !self.sends_ordered_set.val();
        self.skips.next = self.spare.val()
            & !self.sends_ordered_set.val()
            & !self.after_terminate.val()
            & self.random.predicted[..2].val();

        comment!("Step 3: remember what the next word depends on.");
        if self.valid.val() {
            self.follows_terminate.next = self.terminates[1].val();
            self.follows_alignment.next = self.aligns[1].val();
            if (self.spare.val() & self.after_terminate.val()).any() {
                self.aligned_after_terminate.next =
                    self.is_due.val() && !self.aligned_after_terminate.val();
            }
            self.has_ordered_set.next = !self.sends_ordered_set[1].val()
                && (self.ordered_sets[1].val()
                    || (self.ordered_set_pending[0].val() && !self.sends_ordered_set[0].val()));
            if self.is_due.val() {
                self.wait.next = self.wait_table.value.val();
                self.is_due.next = !self.may_align.val().any();
            } else {
                self.wait.next = self.wait.val() - 1;
                self.is_due.next = self.wait.val() == 1;
            }
        }
        if self.rst.val() {
            self.is_due.next = true;
            self.follows_terminate.next = false;
            self.follows_alignment.next = false;
            self.aligned_after_terminate.next = false;
            self.has_ordered_set.next = false;
        }
    }
}
