//! The loop of the encoder's divider, which sets its speed.
//!
//! With a wide word the loop is a dense matrix, whose wires matter more than its LUTs. Where the
//! field allows, Karatsuba's identity turns it into three that are each a quarter of the size and
//! can lie apart. For half-symbols u and v, and a product of the form [[A, B], [C, A]]:
//!
//! ```text
//! A·u + B·v = A·(u + v) + (A + B)·v
//! C·u + A·v = A·(u + v) + (A + C)·u
//! ```

use std::collections::BTreeSet;

use super::notation::interleaved_generator;
use crate::hdl::parts::{LUT_INPUTS, Matrix, Title, XorMatrix, XorTree};
use crate::hdl::prelude::*;
use crate::model::fec::Code;

/// Above this many bits of overflow the wires set the speed.
const MOST_BITS_OF_SMALL_LOOP: usize = 100;

pub struct Divisor<'a> {
    pub code: &'a Code,
    pub interleave: usize,
    /// The user chooses which bits of the overflow are fed back.
    pub is_masked: bool,
}

block! {
    /// The loop of the divider. The overflow is the symbols that a word pushes out of the remainder,
    /// and `sum` is their remainder plus `addend`. The lowest bits of that are the next overflow.
    pub struct DividerFeedback(matrix: Matrix, divisor: Divisor) {
        pub advance: Wire<In>,
        /// Makes the next overflow zero.
        pub clear: Wire<In>,
        /// The other bits of the next overflow are made zero.
        pub kept_bits: Option<Bus<In>> = divisor.is_masked.then_some(matrix.inputs),
        pub addend: Bus<In> = matrix.rows.len(),
        pub sum: Bus<Out> = &addend,
        let is_large = matrix.inputs > MOST_BITS_OF_SMALL_LOOP;
        let may_split = is_large && !divisor.is_masked;
        let split =
            may_split.then(|| Factoring::karatsuba(&matrix, divisor.code.symbol_bits())).flatten();
        let title = products_title(&divisor, split.is_some());
        let factoring = split.unwrap_or_else(|| Factoring::direct(matrix));
        overflow: Reg = factoring.overflow.len(),
        // Sums of three take more LUTs than sums of four, but fewer wires.
        let neighbours = if is_large { 3 } else { LUT_INPUTS };
        let most_terms = LUT_INPUTS / factoring.sum[0].len();
        products: XorTree = XorTree::new(title, factoring.products, neighbours, most_terms),
        next_remainder: XorMatrix = XorMatrix::new(
            Title::new("next_remainder", "Adds up the terms of overflow_products."),
            last_sums(&products, &factoring.sum),
        ),
        /// LUTs of its own, as a LUT that drives two registers reaches both by a slow wire.
        next_overflow: XorMatrix = XorMatrix::kept_apart(
            Title::new("next_overflow", "The same sums as next_remainder, for the next overflow."),
            last_sums(&products, &factoring.overflow),
        ),
    }
}

fn products_title(divisor: &Divisor, is_split: bool) -> Title {
    let form = if is_split {
        " By Karatsuba's identity, the overflow comes as its symbols' low halves, their high \
         halves, and the sums of the two."
    } else {
        ""
    };
    let summary = format!(
        "The terms of the addend plus the overflow's remainder modulo {}.{form}",
        interleaved_generator(divisor.code, divisor.interleave)
    );
    Title::new("overflow_products", summary)
}

/// Finishes sums of products, from the terms that the tree leaves.
fn last_sums(tree: &XorTree, sums: &[Vec<usize>]) -> Matrix {
    let terms = |products: &Vec<usize>| {
        products.iter().flat_map(|&product| tree.left.rows[product].clone()).collect()
    };
    Matrix { inputs: tree.left.inputs, rows: sums.iter().map(terms).collect() }
}

/// The inputs of `products` are the overflow's register and then the addend. Each bit of the sum,
/// and of the next overflow, is the sum of a few products.
struct Factoring {
    products: Matrix,
    sum: Vec<Vec<usize>>,
    overflow: Vec<Vec<usize>>,
}

impl Factoring {
    fn direct(mut matrix: Matrix) -> Self {
        let (inputs, outputs) = (matrix.inputs, matrix.rows.len());
        matrix.rows.iter_mut().zip(inputs..).for_each(|(row, addend)| row.push(addend));
        matrix.inputs += outputs;
        let rows = |count| (0..count).map(|row| vec![row]).collect();
        Self { products: matrix, sum: rows(outputs), overflow: rows(inputs) }
    }

    /// The register holds all the u, all the v, then all the u + v. A field whose polynomial has
    /// three terms and an even degree gives the form that this needs.
    fn karatsuba(matrix: &Matrix, symbol_bits: usize) -> Option<Self> {
        if !symbol_bits.is_multiple_of(2) {
            return None;
        }
        let (half, places, outputs) = (symbol_bits / 2, matrix.inputs / 2, matrix.rows.len());
        let bits_at =
            |place: usize| [0, half].map(|low| place / half * symbol_bits + low + place % half);
        let halves = |row: usize| {
            let has = |bit: usize| matrix.rows[row].binary_search(&bit).is_ok();
            [0, 1].map(|side| {
                BTreeSet::from_iter((0..places).filter(|&place| has(bits_at(place)[side])))
            })
        };
        let mut products = Matrix::empty(3 * places + outputs, 0);
        let mut sum = vec![Vec::new(); outputs];
        for [low, high] in (0..outputs / 2).map(bits_at) {
            let has_form = |&[upper, lower]: &[usize; 2]| halves(upper)[0] == halves(lower)[1];
            let [upper, lower] = [[low, high], [high, low]].into_iter().find(has_form)?;
            let ([a, b], [c, _], first) = (halves(upper), halves(lower), products.rows.len());
            let product = |factor: BTreeSet<usize>, operand: usize, addend: Option<usize>| {
                let terms = factor.into_iter().map(|place| operand * places + place);
                terms.chain(addend.map(|bit| 3 * places + bit)).collect()
            };
            products.rows.extend([
                product(&a ^ &b, 1, Some(upper)),
                product(&a ^ &c, 0, Some(lower)),
                product(a, 2, None),
            ]);
            (sum[upper], sum[lower]) = (vec![first, first + 2], vec![first + 1, first + 2]);
        }
        let side = |side: usize| (0..places).map(move |place| bits_at(place)[side]);
        let both = (0..places).map(|place| vec![3 * place, 3 * place + 1]);
        let overflow = side(0).chain(side(1)).map(|bit| sum[bit].clone()).chain(both).collect();
        Some(Self { products, sum, overflow })
    }
}

impl Logic for DividerFeedback {
    #[hdl_gen]
    fn update(&mut self) {
        self.products.x[..self.overflow.width()].next = self.overflow.val();
        self.products.x[self.overflow.width()..].next = self.addend.val();
        self.next_remainder.x.next = self.products.terms.val();
        self.sum.next = self.next_remainder.y.val();
        self.next_overflow.x.next = self.products.terms.val();
        if self.clear.val() {
            self.overflow.next = 0.into();
        } else if self.advance.val() {
            if self.kept_bits.is_some {
                self.overflow.next = self.next_overflow.y.val() & self.kept_bits.val();
            } else {
                self.overflow.next = self.next_overflow.y.val();
            }
        }
    }
}
