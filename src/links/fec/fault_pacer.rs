//! The rate of local fault while there is no lock.

use super::options::FecLink;
use crate::hdl::prelude::*;

block! {
    /// A pulse for each client word that the line's words would hold.
    /// Gives as many pulses for the line's words as those would give rows, and one in a clock at most.
    pub struct FaultPacer(link: &FecLink) {
        pub line_valid: Wire<In>,
        pub is_due: Wire<Out>,
        let (earned, cost) = (link.rows() * link.carried_bits(), link.codec.code.frame_bits());
        let divides_both =
            |unit: &usize| earned.is_multiple_of(*unit) && cost.is_multiple_of(*unit);
        let unit = (1..=cost).rev().find(divides_both).unwrap_or(1);
        let (earned, cost) = (earned / unit, cost / unit);
        // A line that is wider than the client may bring a whole codeword at once.
        let backlog = if link.client_keeps_up() { cost } else { link.rows() * cost + 2 * earned };
        // One more bit shows that the backlog is reached.
        let sign = index_bits(backlog) + 1;
        /// What the line has earned, less the cost of a pulse, in two's complement.
        surplus: Reg = sign + 1,
        earns: Flag,
        step: Bus = sign + 1,
        earned: usize = earned,
        cost: usize = cost,
        modulus: usize = 2 << sign,
        sign: usize = sign,
    }
}

impl Logic for FaultPacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_due.next = !self.surplus[self.sign].val();
        self.earns.next = !self.rst.val()
            && self.line_valid.val()
            && !(self.is_due.val() && self.surplus[self.sign - 1].val());
        if self.earns.val() && self.is_due.val() {
            self.step.next = ((self.modulus + self.earned - self.cost) & (self.modulus - 1)).into();
        } else if self.earns.val() {
            self.step.next = self.earned.into();
        } else if self.is_due.val() {
            self.step.next = (self.modulus - self.cost).into();
        } else {
            self.step.next = 0.into();
        }
        if self.rst.val() {
            self.surplus.next = (self.modulus - self.cost).into();
        } else {
            self.surplus.next = self.surplus.val() + self.step.val();
        }
    }
}
