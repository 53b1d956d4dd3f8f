//! A dense linear map over GF(2), laid out LUT by LUT.
//!
//! Left to itself, Yosys maps such a matrix to wide LUTs: 40% more cells, and harder to route.

use std::collections::HashMap;

use super::{LUT_INPUTS, Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Most of a linear map over GF(2), one level of LUTs at a time and with no register. Its user
    /// adds up the last terms.
    pub struct XorTree(title: Title, mut matrix: Matrix, neighbours: usize, most_terms: usize) {
        pub x: Bus<In> = matrix.inputs,
        let levels = levels(&mut matrix, neighbours, most_terms).into_iter().enumerate();
        pub terms: Bus<Out> = matrix.inputs,
        level: Vec<XorMatrix> =
            levels.map(|(index, sums)| XorMatrix::kept_apart(title.part("level", index), sums)),
        last: usize = level.len() - 1,
        /// What is left to apply to `terms`.
        pub left: Plain<Matrix> = matrix,
        purpose: Title = title,
    }
}

/// Rows share the sums of `neighbours` inputs, at most four. `matrix` is left with rows of at most
/// `most_terms`.
fn levels(matrix: &mut Matrix, neighbours: usize, most_terms: usize) -> Vec<Matrix> {
    let mut levels = vec![factor_out(matrix, |row| {
        row.chunk_by(|a, b| a / neighbours == b / neighbours).collect()
    })];
    let longest = matrix.rows.iter().map(Vec::len).max().unwrap_or(0);
    let lengths = std::iter::successors(Some(most_terms), |terms| Some(LUT_INPUTS * terms));
    for terms in Vec::from_iter(lengths.take_while(|&terms| terms < longest)).into_iter().rev() {
        levels.push(factor_out(matrix, |row| fewest_luts_to(terms, row)));
    }
    levels
}

/// Gives the distinct parts that `split` cuts the rows into, and leaves `matrix` to add them up.
fn factor_out(matrix: &mut Matrix, split: impl Fn(&[usize]) -> Vec<&[usize]>) -> Matrix {
    let (mut sums, mut known) = (Matrix::empty(matrix.inputs, 0), HashMap::new());
    let mut index_of = |part: &[usize]| {
        *known.entry(part.to_vec()).or_insert_with(|| {
            sums.rows.push(part.to_vec());
            sums.rows.len() - 1
        })
    };
    for row in &mut matrix.rows {
        *row = split(row).into_iter().map(&mut index_of).collect();
    }
    matrix.inputs = sums.rows.len();
    sums
}

/// At most `terms` parts, of which as many as possible are single wires.
fn fewest_luts_to(terms: usize, mut row: &[usize]) -> Vec<&[usize]> {
    let mut parts = Vec::new();
    while !row.is_empty() {
        let surplus = (parts.len() + row.len()).saturating_sub(terms);
        let (part, rest) = row.split_at(LUT_INPUTS.min(surplus + 1));
        parts.push(part);
        row = rest;
    }
    parts
}

impl Logic for XorTree {
    #[hdl_gen]
    fn update(&mut self) {
        self.level[0].x.next = self.x.val();
        for i in 1..self.level.len() {
            self.level[i].x.next = self.level[i - 1].y.val();
        }
        self.terms.next = self.level[self.last].y.val();
    }
}
