//! A linear map over GF(2), pipelined.

use super::{LUT_INPUTS, Matrix, STAGE_FAN_IN, Title, XorMatrix, XorTree, quads};
use crate::hdl::Hardware;
use crate::hdl::field::MadeFrom;
use crate::hdl::prelude::*;

/// It takes minutes over a larger matrix, unless that is laid out for it.
const MOST_TERMS_LEFT_TO_YOSYS: usize = 15_000;

block! {
    /// `y` is a product of matrices times `x`. Each takes as many clocks as its longest row needs.
    pub struct XorPipe(title: Title, matrices: impl IntoIterator<Item = Matrix>) {
        let mut steps = Vec::from_iter(matrices.into_iter().flat_map(split_long_rows));
        latency: usize = steps.len(),
        pub x: Bus<In> = steps[0].inputs,
        pub y: Bus<Out> = steps[latency - 1].rows.len(),
        let is_large = steps[0].rows.iter().map(Vec::len).sum::<usize>() > MOST_TERMS_LEFT_TO_YOSYS;
        tree: Option<XorTree> = is_large.then(|| first_sums(&title, &mut steps[0])),
        sums: Vec<Reg> = steps.iter().map(|step| step.rows.len()),
        step: Vec<XorMatrix> = (steps.into_iter().enumerate())
            .map(|(index, step)| XorMatrix::new(title.part("step", index), step)),
        purpose: Title = title,
    }
}

impl XorPipe {
    /// Has the fewest levels of LUTs in its first clock, where Yosys would add some to save area.
    pub fn laid_out(mut self) -> Self {
        let mut matrix = self.step[0].matrix().clone();
        if !self.tree.is_some && matrix.rows.iter().any(|row| row.len() > STAGE_FAN_IN) {
            self.tree = MadeFrom::made_from(Some(first_sums(&self.purpose, &mut matrix)));
            self.step[0] = XorMatrix::new(self.purpose.part("step", 0), matrix);
            self.adopt_fields();
        }
        self
    }
}

/// Leaves `matrix` to add up the terms of the tree.
fn first_sums(title: &Title, matrix: &mut Matrix) -> XorTree {
    let title =
        Title::new(format!("{}_tree", title.name), format!("The first sums of {}.", title.name));
    let tree = XorTree::new(title, matrix.clone(), LUT_INPUTS, LUT_INPUTS);
    *matrix = tree.left.clone();
    tree
}

fn split_long_rows(mut matrix: Matrix) -> Vec<Matrix> {
    let mut steps = Vec::new();
    loop {
        // Shared sums cost a third level of LUTs, and save about half of them.
        let is_shared = matrix.gains_from_sharing();
        let chunks = |row: &[usize]| -> Vec<Vec<usize>> {
            let terms: Vec<_> =
                if is_shared { quads(row).collect() } else { row.chunks(1).collect() };
            terms.chunks(STAGE_FAN_IN).map(<[&[usize]]>::concat).collect()
        };
        if matrix.rows.iter().all(|row| chunks(row).len() <= 1) {
            break;
        }
        let mut parts = Vec::new();
        for row in &mut matrix.rows {
            let first = parts.len();
            parts.extend(chunks(row));
            *row = (first..parts.len()).collect();
        }
        let inputs = std::mem::replace(&mut matrix.inputs, parts.len());
        steps.push(Matrix { inputs, rows: parts });
    }
    steps.push(matrix);
    steps
}

impl Logic for XorPipe {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.step.len() {
            if i == 0 && self.tree.is_some {
                self.tree.x.next = self.x.val();
                self.step[i].x.next = self.tree.terms.val();
            } else if i == 0 {
                self.step[i].x.next = self.x.val();
            } else {
                self.step[i].x.next = self.sums[i - 1].val();
            }
            self.sums[i].next = self.step[i].y.val();
        }
        self.y.next = self.sums[self.latency - 1].val();
    }
}
