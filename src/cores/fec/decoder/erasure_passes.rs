//! What a key-equation solver needs for erasures.

use crate::cores::fec::equations::Equations;
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

block! {
    /// Gives the solver's first passes to the erasures, one each. With the erasure's locator X in
    /// place of the discrepancy, and theta equal to delta, a pass multiplies the locator by 1 + X x.
    pub struct ErasurePasses(roots: &Roots) {
        let (bits, degree_bits) = (roots.field.bits(), Equations::of(roots).slack_bits() - 1);
        pub load: Wire<In>,
        /// Those that are not zero come first.
        pub locators: Bus<In> = Shape::lanes(roots.count, bits),
        pub pass_ends: Wire<In>,
        pub length_changes: Wire<In>,
        pub slack: Bus<In> = degree_bits,
        /// The pass that would begin in the next clock is for an erasure.
        pub is_next: Wire<Out>,
        pub next_locator: Bus<Out> = bits,
        pub is_running: Flag<Out>,
        /// By how much the degree of the locator is below the number of syndromes.
        pub room: Reg<Out> = degree_bits,
        syndromes: Const = Word::new(degree_bits, roots.count as u64),
        waiting: Reg = Shape::lanes(roots.count - 1, bits),
    }
}

impl Logic for ErasurePasses {
    #[hdl_gen]
    fn update(&mut self) {
        if self.load.val() {
            self.next_locator.next = self.locators[Lane(0)].val();
            self.waiting.next = self.locators[self.waiting.lane_width()..].val();
            self.room.next = self.syndromes.val();
        } else {
            self.next_locator.next = self.waiting[Lane(0)].val();
            if self.pass_ends.val() {
                self.waiting.next = self.waiting[self.waiting.lane_width()..].val();
                if self.is_running.val() {
                    self.room.next = self.room.val() - 1;
                } else if self.length_changes.val() {
                    comment!("The degree grows by the slack and one.");
                    self.room.next = self.room.val() + !self.slack.val();
                }
            }
        }
        self.is_next.next = self.next_locator.val().any();
        if self.load.val() || self.pass_ends.val() {
            self.is_running.next = self.is_next.val();
        }
    }
}
