//! What a solver hands to the search. For r syndromes and t = r / 2 it is, from bit 0: the
//! evaluator's t coefficients, the locator's t + 1, the *slack* (r less twice the number of
//! errors, signed), and a bit that rejects the frame.

use crate::hdl::index_bits;
use crate::model::fec::Roots;

pub fn coefficient_bits(roots: &Roots) -> usize {
    (roots.count / 2 * 2 + 1) * roots.field.bits()
}

pub fn slack_bits(roots: &Roots) -> usize {
    index_bits(roots.count + 1) + 1
}

pub fn solution_bits(roots: &Roots) -> usize {
    coefficient_bits(roots) + slack_bits(roots) + 1
}

/// For a count from 0 to t.
pub fn error_count_bits(roots: &Roots) -> usize {
    index_bits(roots.count / 2 + 1)
}
