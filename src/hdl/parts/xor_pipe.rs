//! A linear map over GF(2), pipelined.

use super::xor_matrix::quads;
use super::{Matrix, STAGE_FAN_IN, XorMatrix};
use crate::hdl::prelude::*;

/// `y` is a product of matrices times `x`, with a register after each.
#[derive(LogicBlock)]
pub struct XorPipe {
    pub clock: ClockIn,
    pub x: Bus<In>,
    pub y: Bus<Out>,
    step: Vec<XorMatrix>,
    sums: Vec<Reg>,
    last: Size,
}

impl XorPipe {
    /// Applies the matrices in order, each in as many clocks as its longest row needs.
    pub fn new(matrices: impl IntoIterator<Item = Matrix>) -> Self {
        let steps: Vec<_> = matrices.into_iter().flat_map(split_long_rows).collect();
        let last = steps.len() - 1;
        Self {
            clock: ClockIn::new(),
            x: Bus::new(steps[0].inputs),
            y: Bus::new(steps[last].rows.len()),
            sums: steps.iter().map(|step| Reg::new(step.rows.len())).collect(),
            step: steps.into_iter().map(XorMatrix::new).collect(),
            last: Size::new(last),
        }
    }

    pub fn latency(&self) -> usize {
        self.step.len()
    }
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
        comment!("xor_pipe: A linear map over GF(2), with a register after each step.");
        for i in 0..self.step.len() {
            clock!(self, clock, sums[i]);
            if i == 0 {
                self.step[i].x.next = self.x.val();
            } else {
                self.step[i].x.next = self.sums[i - 1].val();
            }
            self.sums[i].next = self.step[i].y.val();
        }
        self.y.next = self.sums[self.last.val()].val();
    }
}
