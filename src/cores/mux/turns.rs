//! Whose turn it is on the line.

use crate::hdl::prelude::*;
use crate::model::mux::Slots;

block! {
    /// Counts line bits from a reset, and tells which tributary owns each.
    pub struct TurnCounter(slots: &Slots) {
        pub step: Wire<In>,
        /// With `step`, a bit for the tributary that owns the present line bit.
        pub owner: Bus<Out> = slots.tributaries(),
        /// One-hot: the place of the present bit in a round of all turns.
        place: Reg = slots.round_bits(),
        start: Vec<usize> =
            (0..=slots.tributaries()).map(|index| slots.turns()[..index].iter().sum()),
    }
}

impl Logic for TurnCounter {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.owner.width() {
            self.owner[i].next =
                self.step.val() && self.place[self.start[i]..self.start[i + 1]].val().any();
        }
        if self.rst.val() {
            self.place.next = 1.into();
        } else if self.step.val() {
            self.place[0].next = self.place[self.place.width() - 1].val();
            self.place[1..].next = self.place[..self.place.width() - 1].val();
        }
    }
}
