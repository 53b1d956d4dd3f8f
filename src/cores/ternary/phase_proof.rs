//! Whether the locked phase is the only one that the line allows.

use super::phase_lock::PHASES;
use crate::hdl::prelude::*;

block! {
    /// Tells whether both other phases have failed twice since the locked one was chosen or last
    /// failed. Once is not enough: after a slip the true phase may fail once, on its old sums.
    pub struct PhaseProof() {
        pub valid: Wire<In>,
        /// These two have a bit for each phase.
        pub failed: Bus<In> = PHASES,
        pub chosen: Bus<In> = PHASES,
        pub is_locked: Wire<In>,
        pub is_proven: Flag<Out>,
        failed_once: Reg = PHASES,
        failed_twice: Reg = PHASES,
    }
}

impl Logic for PhaseProof {
    #[hdl_gen]
    fn update(&mut self) {
        if self.rst.val()
            || !self.is_locked.val()
            || (self.valid.val() && (self.failed.val() & self.chosen.val()).any())
        {
            self.failed_once.next = 0.into();
            self.failed_twice.next = 0.into();
        } else if self.valid.val() {
            self.failed_once.next = self.failed_once.val() | self.failed.val();
            self.failed_twice.next =
                self.failed_twice.val() | (self.failed_once.val() & self.failed.val());
        }
        self.is_proven.next = !self.rst.val()
            && self.is_locked.val()
            && (self.failed_twice.val() | self.chosen.val()).all();
    }
}
