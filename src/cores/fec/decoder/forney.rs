//! The value of an error, by Forney's formula.

use std::sync::Arc;

use super::field_logic::{Multiples, Multiplier};
use crate::hdl::parts::{Rom, Title};
use crate::hdl::prelude::*;
use crate::model::fec::{Code, Field};

pub fn inverses(field: &Field) -> Arc<[u64]> {
    (0..=field.order() as u16)
        .map(|element| if element == 0 { 0 } else { field.divide(1, element).into() })
        .collect()
}

block! {
    /// An error's value is the evaluator over the locator's odd terms.
    pub struct Forney(code: &Code, field: &Field, inverses: Arc<[u64]>) {
        let bits = field.bits();
        pub evaluator: Bus<In> = bits,
        /// The locator's odd terms, which are x times its derivative.
        pub odd_terms: Bus<In> = bits,
        /// Comes a clock after the other two.
        pub is_root: Wire<In>,
        /// In line order; zero where there is no error.
        pub error: Reg<Out> = bits,
        inverse_table: Rom = Rom::new(
            Title::new("inverse_table", "Each element's inverse in the field."),
            bits,
            inverses,
        ),
        waiting_evaluator: Delay = Clocks(1).of(bits),
        multiples: Multiples = Multiples::new(field),
        evaluator_multiples: Reg = bits * bits,
        was_root: Flag,
        multiplier: Multiplier = Multiplier::new(bits),
        line_place: Vec<usize> =
            (0..bits).map(|bit| code.in_line_order(1 << bit).trailing_zeros() as usize),
    }
}

impl Forney {
    pub const LATENCY: usize = 3;
}

impl Logic for Forney {
    #[hdl_gen]
    fn update(&mut self) {
        self.inverse_table.address.next = self.odd_terms.val();
        self.waiting_evaluator.next = self.evaluator.val();
        self.multiples.element.next = self.waiting_evaluator.val();
        self.evaluator_multiples.next = self.multiples.multiples.val();
        self.was_root.next = self.is_root.val();
        self.multiplier.multiples.next = self.evaluator_multiples.val();
        self.multiplier.factor.next = self.inverse_table.value.val();
        if self.was_root.val() {
            for i in 0..self.line_place.len() {
                self.error[self.line_place[i]].next = self.multiplier.product[i].val();
            }
        } else {
            self.error.next = 0.into();
        }
    }
}
