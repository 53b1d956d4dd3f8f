//! Descrambling the tributaries before the frame is known.

use super::turns::TurnCounter;
use crate::hdl::prelude::*;
use crate::model::mux::{SCRAMBLER_TAPS, Slots};

block! {
    /// Undoes x^10 + x^7 + 1 for each turn on the line, in the same clock. Where turns do not fit a
    /// word, it does not know which tributary a turn is, and need not.
    pub struct TurnDescrambler(slots: &Slots) {
        pub sink: Stream<In> = 1,
        pub source: Stream<Out> = 1,
        turns: TurnCounter = TurnCounter::new(slots),
        /// For each turn, its latest line bits, the newest lowest.
        history: Reg = Shape::lanes(slots.tributaries(), SCRAMBLER_TAPS[1]),
        keys: Bus = slots.tributaries(),
        near_tap: usize = SCRAMBLER_TAPS[0],
        far_tap: usize = SCRAMBLER_TAPS[1],
    }
}

impl Logic for TurnDescrambler {
    #[hdl_gen]
    fn update(&mut self) {
        self.turns.step.next = self.sink.valid.val();
        for i in 0..self.keys.width() {
            self.keys[i].next = self.history[Lane(i)][self.near_tap - 1].val()
                != self.history[Lane(i)][self.far_tap - 1].val();
            if self.turns.owner[i].val() {
                self.history[Lane(i)][..1].next = self.sink.data.val();
                self.history[Lane(i)][1..].next = self.history[Lane(i)][..self.far_tap - 1].val();
            }
        }
        if self.rst.val() {
            self.history.next = 0.into();
        }
        Marks::join(&mut self.sink, &mut self.source);
        self.source.data[0].next =
            self.sink.data[0].val() != (self.keys.val() & self.turns.owner.val()).any();
    }
}
