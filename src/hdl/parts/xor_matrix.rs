//! A fixed linear map over GF(2).

use std::sync::Arc;

use crate::hdl::matrix::Matrix;
use crate::hdl::node::{Node, Title};
use crate::hdl::prelude::*;

block! {
    /// `y` is a [`Matrix`] times `x`, with no register. The title says which map it is, and where
    /// that comes from.
    pub struct XorMatrix(title: Title, map: Matrix) {
        pub x: Bus<In> = map.inputs,
        pub y: Bus<Out> = map.rows.len(),
        matrix: Plain<Arc<Matrix>> = Arc::new(map),
        /// The value of `x` that `y` was worked out for.
        known_x: Plain<Word> = Word::zero(x.width()),
        node: Node = Node::XorMatrix(Arc::clone(&matrix)),
        purpose: Title = title,
        is_kept_apart: bool = false,
    }
}

impl XorMatrix {
    /// Yosys will not merge it with its neighbours, so a row of up to four terms is one LUT.
    pub fn kept_apart(title: Title, matrix: Matrix) -> Self {
        Self { is_kept_apart: true, ..Self::new(title, matrix) }
    }

    pub fn matrix(&self) -> &Matrix {
        &self.matrix
    }
}

impl Logic for XorMatrix {
    fn update(&mut self) {
        if self.x.val() != *self.known_x {
            *self.known_x = self.x.val();
            self.y.next = self.matrix.times(&self.known_x);
        }
    }
}
