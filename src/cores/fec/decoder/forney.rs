//! The value of an error, by Forney's formula.

use std::sync::Arc;

use super::field_logic::{FieldMultiples, FieldMultiplier};
use crate::cores::fec::notation::field_name;
use crate::hdl::parts::{Rom, Title};
use crate::hdl::prelude::*;
use crate::model::fec::{Code, Field};

const REGISTER: Clocks = Clocks(1);

block! {
    /// Forney's formula: at a root of the locator, the error's value is the evaluator over the
    /// locator's odd terms.
    pub struct Forney(code: &Code, field: &Field, inverses: Arc<[u64]>) {
        let bits = field.bits();
        pub evaluator: Bus<In> = bits,
        /// The locator's odd terms, which are x times its derivative.
        pub odd_terms: Bus<In> = bits,
        /// Comes a clock after the other two.
        pub is_root: Wire<In>,
        /// In line order; zero where there is no error.
        pub error: Reg<Out> = bits,
        let summary = format!("The inverse of each element of {}, and 0 for 0.", field_name(field));
        inverse: Rom = Rom::new(Title::new("forney_inverse", summary), bits, inverses),
        late_evaluator: Delay = beside(&inverse).after(REGISTER).of(bits),
        multiples: FieldMultiples = FieldMultiples::new(field),
        evaluator_multiples: Reg = bits * bits,
        late_is_root: BitDelay = beside(&inverse).after(REGISTER),
        quotient: FieldMultiplier = FieldMultiplier::new(bits),
        line_place: Vec<usize> =
            (0..bits).map(|bit| code.in_line_order(1 << bit).trailing_zeros() as usize),
        pub latency: usize = (&inverse, REGISTER).latency(),
    }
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
        self.multiples.element.next = self.late_evaluator.val();
        self.evaluator_multiples.next = self.multiples.multiples.val();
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
