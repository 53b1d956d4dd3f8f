//! The rate of local fault while there is no lock.

use crate::hdl::prelude::*;

block! {
    /// Gives a pulse for each client word that the line's words would hold, and one in a clock at most.
    pub struct FaultPacer(rows: usize, frame_bits: usize, carried_bits: usize) {
        pub line_valid: Wire<In>,
        pub is_due: Wire<Out>,
        let (earned, cost) = in_lowest_terms(rows * carried_bits, frame_bits);
        // A line that is wider than the client may bring a whole codeword at once.
        let backlog = if earned <= cost { cost } else { rows * cost + 2 * earned };
        // One more bit shows that the backlog is reached.
        sign: usize = index_bits(backlog) + 1,
        let net = |gain: usize, loss: usize| Word::new(sign + 1, gain as u64) - loss;
        /// The surplus's change for a line word, for a pulse, and for both.
        for_word: Const = net(earned, 0),
        for_pulse: Const = net(0, cost),
        for_both: Const = net(earned, cost),
        earns: FlagDelay = Clocks(1),
        step: Bus = sign + 1,
        /// What the line has earned, less the cost of a pulse, in two's complement.
        surplus: Reg = sign + 1,
    }
}

impl Logic for FaultPacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_due.next = !self.surplus[self.sign].val();
        self.earns.next =
            self.line_valid.val() && !(self.is_due.val() && self.surplus[self.sign - 1].val());
        if self.earns.val() && self.is_due.val() {
            self.step.next = self.for_both.val();
        } else if self.earns.val() {
            self.step.next = self.for_word.val();
        } else if self.is_due.val() {
            self.step.next = self.for_pulse.val();
        } else {
            self.step.next = 0.into();
        }
        if self.rst.val() {
            self.surplus.next = self.for_pulse.val();
        } else {
            self.surplus.next = self.surplus.val() + self.step.val();
        }
    }
}

/// So many rows come in so many of the line's words.
fn in_lowest_terms(rows: usize, words: usize) -> (usize, usize) {
    let divides_both = |unit: &usize| rows.is_multiple_of(*unit) && words.is_multiple_of(*unit);
    let unit = (1..=words).rev().find(divides_both).unwrap_or(1);
    (rows / unit, words / unit)
}
