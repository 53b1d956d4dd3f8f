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

block! {
    /// A field element times 1, alpha, alpha^2 and so on, one for each of its bits. All products
    /// with that element share these.
    pub struct FieldMultiples(field: &Field) {
        let bits = field.bits();
        pub element: Bus<In> = bits,
        pub multiples: Bus<Out> = Shape::lanes(bits, bits),
        multiple: Vec<Bus> = (0..bits).map(|_| bits),
        doubled: Vec<Bus> = (1..bits).map(|_| bits),
        /// The field's polynomial, without its top term.
        reduction: Const = Word::new(bits, field.polynomial() as u64),
        top: usize = bits - 1,
    }
}

impl Logic for FieldMultiples {
    #[hdl_gen]
    fn update(&mut self) {
        self.multiple[0].next = self.element.val();
        for j in 0..self.doubled.len() {
            self.doubled[j][0].next = false;
            self.doubled[j][1..].next = self.multiple[j][..self.top].val();
            self.multiple[j + 1].next =
                self.doubled[j].val() ^ (self.reduction.val() * self.multiple[j][self.top].val());
        }
        for j in 0..self.multiple.len() {
            self.multiples[Lane(j)].next = self.multiple[j].val();
        }
    }
}

block! {
    /// A product in the field; one factor comes as its multiples.
    pub struct FieldMultiplier(bits: usize) {
        /// One factor times each power of alpha.
        pub multiples: Bus<In> = Shape::lanes(bits, bits),
        pub factor: Bus<In> = bits,
        pub product: Bus<Out> = bits,
        /// The partial products, then sums of two earlier terms each, which makes a balanced tree.
        term: Vec<Bus> = (0..2 * bits - 1).map(|_| bits),
        bits: usize = bits,
    }
}

impl Logic for FieldMultiplier {
    #[hdl_gen]
    fn update(&mut self) {
        for j in 0..self.bits {
            self.term[j].next = self.multiples[Lane(j)].val() * self.factor[j].val();
        }
        for k in 1..self.bits {
            self.term[self.bits + k - 1].next =
                self.term[2 * k - 2].val() ^ self.term[2 * k - 1].val();
        }
        self.product.next = self.term[2 * self.bits - 2].val();
    }
}
