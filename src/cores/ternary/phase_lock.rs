//! Choosing among the three word phases.

use crate::hdl::prelude::*;
use crate::model::ternary::align::{STRIKES_TO_UNLOCK, WORDS_TO_FORGIVE, WORDS_TO_TRUST};

/// A word can start at any of its symbols.
pub const PHASES: usize = 3;

block! {
    /// Locks on the one phase that outlives the others, and lets go after repeated violations.
    pub struct PhaseLock(words: usize) {
        pub valid: Wire<In>,
        /// A 1 for each phase that has a violation in this clock.
        pub failed: Bus<In> = PHASES,
        /// The phases that have not failed. In lock there is just one.
        pub candidates: Reg<Out> = PHASES,
        pub locked: Flag<Out>,

        survivors: Bus = PHASES,
        clean_clocks: Reg = index_bits(WORDS_TO_TRUST.div_ceil(words)),
        /// The clean run is long enough to clear the strikes.
        is_forgiven: Flag,
        /// The clean run is long enough to lock on a line that may be noise.
        is_trusted: Flag,
        /// All three phases have failed since the last lock.
        suspects_noise: Flag,
        /// One more bit is set for each strike.
        strikes: Reg = STRIKES_TO_UNLOCK - 1,

        let last_clock_of =
            |run: usize| Word::new(clean_clocks.width(), run.div_ceil(words) as u64 - 1);
        forgiving_count: Const = last_clock_of(WORDS_TO_FORGIVE),
        trusting_count: Const = last_clock_of(WORDS_TO_TRUST),
        all_phases: Const = Word::ones(PHASES),
        last_strike: usize = strikes.width() - 1,
        latency: usize = candidates.latency(),
    }
}

impl Logic for PhaseLock {
    #[hdl_gen]
    fn update(&mut self) {
        self.survivors.next = self.candidates.val() & !self.failed.val();
        if self.valid.val() {
            comment!("Measure the run of clocks in which some candidate has not failed.");
            if self.survivors.val().any() {
                self.clean_clocks.next = self.clean_clocks.val() + 1;
                self.is_forgiven.next =
                    self.is_forgiven.val() || self.clean_clocks.val() == self.forgiving_count.val();
                self.is_trusted.next =
                    self.is_trusted.val() || self.clean_clocks.val() == self.trusting_count.val();
            } else {
                self.clean_clocks.next = 0.into();
                self.is_forgiven.next = false;
                self.is_trusted.next = false;
            }
            if !self.locked.val() {
                comment!("Hunting: drop the phases that fail, and lock when just one is left.");
                self.strikes.next = 0.into();
                if self.survivors.val().any() {
                    self.candidates.next = self.survivors.val();
                    self.locked.next = self.survivors.val().xor()
                        && !self.survivors.val().all()
                        && (self.is_trusted.val() || !self.suspects_noise.val());
                } else {
                    comment!("All three have failed, so the line may be noise.");
                    self.candidates.next = self.all_phases.val();
                    self.suspects_noise.next = true;
                }
            } else {
                comment!("Locked: each violation is a strike, and a clean run clears them.");
                self.suspects_noise.next = false;
                if self.is_forgiven.val() {
                    self.strikes.next = (!self.survivors.val().any()).into();
                } else if !self.survivors.val().any() {
                    self.strikes[0].next = true;
                    self.strikes[1..].next = self.strikes[..self.last_strike].val();
                    if self.strikes[self.last_strike].val() {
                        self.locked.next = false;
                        self.candidates.next = self.all_phases.val();
                    }
                }
            }
        }
        if self.rst.val() {
            self.candidates.next = self.all_phases.val();
            self.locked.next = false;
            self.suspects_noise.next = false;
            self.clean_clocks.next = 0.into();
            self.is_forgiven.next = false;
            self.is_trusted.next = false;
        }
    }
}
