//! The arithmetic of one cell of the key-equation solver.

use super::field_logic::FieldMultiplier;
use crate::hdl::prelude::*;

block! {
    /// A cell's next delta: gamma * delta(i + 1) + delta(0) * theta(i).
    pub struct SolverCell(bits: usize, is_kept_apart: bool) {
        /// Times each power of alpha.
        pub gamma: Bus<In> = bits * bits,
        /// delta(i + 1).
        pub neighbour: Bus<In> = bits,
        /// delta(0), times each power of alpha.
        pub discrepancy: Bus<In> = bits * bits,
        pub theta: Bus<In> = bits,
        pub delta: Bus<Out> = bits,
        gamma_term: FieldMultiplier = FieldMultiplier::new(bits),
        theta_term: FieldMultiplier = FieldMultiplier::new(bits),
        is_kept_apart: bool = is_kept_apart,
    }
}

impl Logic for SolverCell {
    #[hdl_gen]
    fn update(&mut self) {
        self.gamma_term.multiples.next = self.gamma.val();
        self.gamma_term.factor.next = self.neighbour.val();
        self.theta_term.multiples.next = self.discrepancy.val();
        self.theta_term.factor.next = self.theta.val();
        self.delta.next = self.gamma_term.product.val() ^ self.theta_term.product.val();
    }
}
