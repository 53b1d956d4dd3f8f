//! The value of an error, by Forney's formula.

use std::sync::Arc;

use super::field_logic::{FieldMultiples, FieldMultiplier, add_linear_map};
use super::frame::Frame;
use crate::cores::fec::notation::bare_field_name;
use crate::hdl::parts::{Matrix, Rom, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::fec::{Basis, Field};

const REGISTER: Clocks = Clocks(1);
/// From here on a table of inverses takes well over 100 LUTs.
const LEAST_BITS_FOR_A_BLOCK_RAM: usize = 8;

block! {
    /// Forney's formula: at a root of the locator, the error's value is the evaluator over the
    /// locator's odd terms.
    pub struct Forney(frame: Frame, inverses: Arc<[u64]>) {
        let (code, field) = (frame.code, &frame.equations.roots.field);
        let bits = field.bits();
        pub evaluator: Bus<In> = bits,
        /// The locator's odd terms, which are x times its derivative.
        pub odd_terms: Bus<In> = bits,
        /// Comes a clock after the other two.
        pub is_root: Wire<In>,
        /// In line order; zero where there is no error.
        pub error: Reg<Out> = bits,
        let summary = format!("The inverse of each element of {}, and 0 for 0.", bare_field_name(field));
        let table = Rom::new(Title::new("forney_inverse", summary), bits, inverses);
        let is_costly = frame.equations.spares_luts && bits >= LEAST_BITS_FOR_A_BLOCK_RAM;
        inverse: Rom = if is_costly { table.sparing_luts() } else { table },
        late_evaluator: Delay = beside(&inverse).after(REGISTER).of(bits),
        let is_dual = code.basis() == Basis::Dual;
        multiples: Option<FieldMultiples> = (!is_dual).then(|| FieldMultiples::new(field)),
        /// A product is a sum of multiples, so it comes in the basis that they are in.
        dual_multiples: Option<XorMatrix> = is_dual.then(|| dual_multiples(field)),
        evaluator_multiples: Reg = bits * bits,
        late_is_root: BitDelay = beside(&inverse).after(REGISTER),
        quotient: FieldMultiplier = FieldMultiplier::new(bits),
        line_place: Vec<usize> =
            (0..bits).map(|bit| code.in_line_order(1 << bit).trailing_zeros() as usize),
        pub latency: usize = (&inverse, REGISTER).latency(),
    }
}

fn dual_multiples(field: &Field) -> XorMatrix {
    let bits = field.bits();
    let mut matrix = Matrix::empty(bits, bits * bits);
    for power in 0..bits {
        let multiple = |element| Basis::Dual.symbol(field.multiply(element, 1 << power));
        add_linear_map(&mut matrix, field, 0, power * bits, multiple);
    }
    let summary = "An element times 1, alpha, alpha^2 and so on, each in CCSDS's dual basis.";
    XorMatrix::new(Title::new("dual_multiples", summary), matrix)
}

/// The table that all the places of a word share.
pub fn inverses(field: &Field) -> Arc<[u64]> {
    (0..=field.order() as u16)
        .map(|element| if element == 0 { 0 } else { field.divide(1, element).into() })
        .collect()
}

impl Logic for Forney {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: look up the divisor's inverse, and meanwhile prepare the other factor.");
        self.inverse.address.next = self.odd_terms.val();
        self.late_evaluator.next = self.evaluator.val();
        if self.multiples.is_some {
            self.multiples.element.next = self.late_evaluator.val();
            self.evaluator_multiples.next = self.multiples.multiples.val();
        } else {
            self.dual_multiples.x.next = self.late_evaluator.val();
            self.evaluator_multiples.next = self.dual_multiples.y.val();
        }
        self.late_is_root.next = self.is_root.val();

        comment!("Step 2: multiply.");
        self.quotient.multiples.next = self.evaluator_multiples.val();
        self.quotient.factor.next = self.inverse.value.val();
        if self.late_is_root.val() {
            for i in 0..self.line_place.len() {
                self.error[self.line_place[i]].next = self.quotient.product[i].val();
            }
        } else {
            self.error.next = 0.into();
        }
    }
}
