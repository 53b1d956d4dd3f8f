//! The synchronisation state machine, as one step that can be chained for several words a clock.

use crate::hdl::prelude::*;
use crate::model::code8b10b::receiver::SyncRule;

pub const STATE_BITS: usize = 6;
/// The bit of the state that is the lock.
pub const LOCK_BIT: usize = 5;

block! {
    /// What one word does to the synchronisation. Counts of two bits are written out as logic, as
    /// an adder would take a slow carry chain.
    pub struct CommaSyncStep(rule: SyncRule) {
        /// From bit 0 up: the level, the run of good words, the parity of the place, and the lock.
        pub earlier: Bus<In> = STATE_BITS,
        pub has_comma: Wire<In>,
        pub is_invalid: Wire<In>,
        pub is_data: Wire<In>,
        pub later: Bus<Out> = STATE_BITS,
        /// Commas until the lock, and bad words after it.
        level: Bus = 2,
        /// Four good words take a bad one back. Before the lock it is 1 while data must follow a comma.
        good_run: Bus = 2,
        is_odd: Wire,
        is_locked: Wire,
        raised_level: Bus = 2,
        is_bad: Wire,
        later_level: Bus = 2,
        later_good_run: Bus = 2,
        later_is_odd: Wire,
        later_is_locked: Wire,
        is_clause36: bool = rule == SyncRule::Clause36,
    }
}

impl Logic for CommaSyncStep {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: unpack the state, and judge the word.");
        self.level.next = self.earlier[..2].val();
        self.good_run.next = self.earlier[2..4].val();
        self.is_odd.next = self.earlier[4].val();
        self.is_locked.next = self.earlier[5].val();
        self.raised_level[0].next = !self.level[0].val();
        self.raised_level[1].next = self.level.val().xor();
        self.is_bad.next = self.is_invalid.val()
            || (self.is_clause36 && self.has_comma.val() && self.is_odd.val());

        comment!("Step 2: with the lock, count bad words. Without it, count commas.");
        self.later_level.next = self.level.val();
        self.later_good_run.next = 0.into();
        self.later_is_odd.next = self.is_clause36 && !self.is_odd.val();
        self.later_is_locked.next = self.is_locked.val();
        if self.is_locked.val() {
            if self.is_bad.val() {
                self.later_level.next = self.raised_level.val();
                self.later_is_locked.next = !self.level.val().all();
            } else if self.level.val().any() {
                self.later_good_run[0].next = !self.good_run[0].val();
                self.later_good_run[1].next = self.good_run.val().xor();
                if self.good_run.val().all() {
                    self.later_level[0].next = !self.level[0].val();
                    self.later_level[1].next = self.level.val().all();
                }
            }
        } else if self.is_clause36 && self.good_run[0].val() {
            self.later_is_locked.next = self.is_data.val() && self.level.val().all();
            self.later_level.next =
                self.level.val() * (self.is_data.val() && !self.level.val().all());
        } else if self.has_comma.val() && (!self.level.val().any() || !self.is_bad.val()) {
            self.later_level.next = self.raised_level.val();
            self.later_good_run[0].next = self.is_clause36;
            self.later_is_odd.next = self.is_clause36;
            self.later_is_locked.next = !self.is_clause36 && self.level.val().all();
        } else if self.is_bad.val() {
            self.later_level.next = 0.into();
        }
        self.later[..2].next = self.later_level.val();
        self.later[2..4].next = self.later_good_run.val();
        self.later[4].next = self.later_is_odd.val();
        self.later[5].next = self.later_is_locked.val();
    }
}
