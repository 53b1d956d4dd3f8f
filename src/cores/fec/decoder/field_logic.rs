//! Multiplication in GF(2^m), as matrices and as logic.

use crate::hdl::parts::Matrix;
use crate::hdl::prelude::*;
use crate::model::fec::Field;

/// Adds to `matrix` the map from the element at input bit `from` to the one at output bit `to`.
pub fn add_linear_map(
    matrix: &mut Matrix,
    field: &Field,
    from: usize,
    to: usize,
    map: impl Fn(u16) -> u16,
) {
    for bit in 0..field.bits() {
        let image = map(1 << bit);
        (0..field.bits())
            .filter(|row| image >> row & 1 == 1)
            .for_each(|row| matrix.rows[to + row].push(from + bit));
    }
}

/// From an element to its *multiplier form*: lane `i`, bit `j` is bit `i` of the element times α^j.
/// Each bit of a product is then one AND-XOR, and all products with that element share the form.
pub fn multiplier_form(field: &Field) -> Matrix {
    let bits = field.bits();
    let terms = |output: usize| {
        let contributes =
            |&input: &usize| field.alpha_to(input + output % bits) >> (output / bits) & 1 == 1;
        (0..bits).filter(contributes).collect()
    };
    Matrix { inputs: bits, rows: (0..bits * bits).map(terms).collect() }
}

#[derive(LogicBlock)]
pub struct Multiplier {
    /// One factor, in [`multiplier_form`].
    pub form: Bus<In>,
    pub factor: Bus<In>,
    pub product: Bus<Out>,
}

impl Multiplier {
    pub fn new(bits: usize) -> Self {
        Self { form: Bus::lanes(bits, bits), factor: Bus::new(bits), product: Bus::new(bits) }
    }
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("multiplier: A product in the field; one factor comes as its matrix.");
        for i in 0..self.factor.width() {
            self.product[i].next = (self.form[Lane(i)].val() & self.factor.val()).xor();
        }
    }
}
