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

/// An element times 1, α, α², and so on. All products with that element share these.
#[derive(LogicBlock)]
pub struct Multiples {
    pub element: Bus<In>,
    pub multiples: Bus<Out>,
    multiple: Vec<Bus>,
    doubled: Vec<Bus>,
    reduction: Const,
    top: Size,
}

impl Multiples {
    pub fn new(field: &Field) -> Self {
        let bits = field.bits();
        Self {
            element: Bus::new(bits),
            multiples: Bus::lanes(bits, bits),
            multiple: (0..bits).map(|_| Bus::new(bits)).collect(),
            doubled: (1..bits).map(|_| Bus::new(bits)).collect(),
            reduction: Const::new(Word::new(bits, field.polynomial() as u64)),
            top: Size::new(bits - 1),
        }
    }
}

impl Logic for Multiples {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("multiples: A field element times each power of alpha below the field's degree.");
        self.multiple[0].next = self.element.val();
        for j in 0..self.doubled.len() {
            self.doubled[j][0].next = false;
            self.doubled[j][1..].next = self.multiple[j][..self.top.val()].val();
            self.multiple[j + 1].next = self.doubled[j].val()
                ^ (self.reduction.val() * self.multiple[j][self.top.val()].val());
        }
        for j in 0..self.multiple.len() {
            self.multiples[Lane(j)].next = self.multiple[j].val();
        }
    }
}

#[derive(LogicBlock)]
pub struct Multiplier {
    /// One factor's [`Multiples`].
    pub multiples: Bus<In>,
    pub factor: Bus<In>,
    pub product: Bus<Out>,
    /// The partial products, then sums of two earlier terms each, which makes a balanced tree.
    term: Vec<Bus>,
    bits: Size,
}

impl Multiplier {
    pub fn new(bits: usize) -> Self {
        Self {
            multiples: Bus::lanes(bits, bits),
            factor: Bus::new(bits),
            product: Bus::new(bits),
            term: (0..2 * bits - 1).map(|_| Bus::new(bits)).collect(),
            bits: Size::new(bits),
        }
    }
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("multiplier: A product in the field; one factor comes as its multiples.");
        for j in 0..self.bits.val() {
            self.term[j].next = self.multiples[Lane(j)].val() * self.factor[j].val();
        }
        for k in 1..self.bits.val() {
            self.term[self.bits.val() + k - 1].next =
                self.term[2 * k - 2].val() ^ self.term[2 * k - 1].val();
        }
        self.product.next = self.term[2 * self.bits.val() - 2].val();
    }
}
