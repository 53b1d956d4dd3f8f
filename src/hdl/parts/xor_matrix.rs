//! A fixed linear map over GF(2).

use std::collections::HashSet;
use std::fmt::Write;

use rust_hdl::core::prelude::Verilog;

use crate::hdl::prelude::*;

/// For each output bit, the input bits that are XORed into it.
#[derive(Clone)]
pub struct Matrix {
    pub inputs: usize,
    pub rows: Vec<Vec<usize>>,
}

impl Matrix {
    pub fn empty(inputs: usize, outputs: usize) -> Self {
        Self { inputs, rows: vec![Vec::new(); outputs] }
    }

    /// Whether it takes fewer LUTs if the rows share the sums of every four neighbouring inputs.
    pub(super) fn gains_from_sharing(&self) -> bool {
        let luts = |terms: usize| (terms + 1) / 3;
        let mut sums = HashSet::new();
        let (mut plain, mut shared) = (0, 0);
        for row in &self.rows {
            plain += luts(row.len());
            shared += luts(quads(row).count());
            sums.extend(quads(row).filter(|quad| quad.len() > 1).map(quad_key));
        }
        shared + sums.len() < plain
    }
    /// The map that sends input bit `i` to `columns[i]`.
    pub fn from_columns<'a>(outputs: usize, columns: impl IntoIterator<Item = &'a Word>) -> Self {
        let mut matrix = Self::empty(0, outputs);
        for column in columns {
            for row in column.set_bits() {
                matrix.rows[row].push(matrix.inputs);
            }
            matrix.inputs += 1;
        }
        matrix
    }
}

/// A row's terms, split at every fourth input.
pub(super) fn quads(row: &[usize]) -> impl Iterator<Item = &[usize]> {
    row.chunk_by(|a, b| a / 4 == b / 4)
}

/// Which four inputs, and which of them.
fn quad_key(quad: &[usize]) -> (usize, usize) {
    (quad[0] / 4, quad.iter().map(|bit| 1 << (bit % 4)).sum())
}

/// `y` is a [`Matrix`] times `x`, with no register.
#[derive(LogicBlock)]
pub struct XorMatrix {
    pub x: Bus<In>,
    pub y: Bus<Out>,
    _matrix: Matrix,
    /// Each row again, as masks over the 64-bit limbs of `x`.
    _masks: Vec<Vec<(usize, u64)>>,
}

impl XorMatrix {
    pub fn new(matrix: Matrix) -> Self {
        let limb_masks = |row: &Vec<usize>| {
            let limbs = row.chunk_by(|a, b| a / 64 == b / 64);
            limbs
                .map(|bits| (bits[0] / 64, bits.iter().fold(0, |m, b| m ^ 1 << (b % 64))))
                .collect()
        };
        Self {
            x: Bus::new(matrix.inputs),
            y: Bus::new(matrix.rows.len()),
            _masks: matrix.rows.iter().map(limb_masks).collect(),
            _matrix: matrix,
        }
    }
}

impl Logic for XorMatrix {
    fn update(&mut self) {
        if !self.x.is_fresh() {
            return;
        }
        let x = self.x.val();
        let parity = |row: &Vec<(usize, u64)>| {
            let sum = row.iter().fold(0, |sum, &(limb, mask)| sum ^ x.limbs()[limb] & mask);
            u64::from(sum.count_ones() & 1)
        };
        let limb = |rows: &[Vec<_>]| rows.iter().rev().fold(0, |limb, row| limb << 1 | parity(row));
        self.y.next = Word::from_limbs(self._masks.len(), self._masks.chunks(64).map(limb));
    }

    fn connect(&mut self) {
        self.y.connect();
    }

    fn hdl(&self) -> Verilog {
        let Matrix { inputs, rows } = &self._matrix;
        let mut text = String::from("// xor_matrix: A fixed linear map over GF(2).\n");
        let mut is_used = vec![false; *inputs];
        let is_shared = self._matrix.gains_from_sharing();
        let mut declared = HashSet::new();
        for (index, row) in rows.iter().enumerate() {
            let terms: Vec<_> =
                if is_shared { quads(row).collect() } else { row.chunks(1).collect() };
            for &quad in
                terms.iter().filter(|quad| quad.len() > 1 && declared.insert(quad_key(quad)))
            {
                text += "    wire ";
                push_term(&mut text, quad, *inputs);
                text += " = ";
                push_xor_tree(&mut text, &quad.chunks(1).collect::<Vec<_>>(), *inputs);
                text += ";\n";
            }
            text += "    assign ";
            push_bit(&mut text, "y", index, rows.len());
            text += " = ";
            push_xor_tree(&mut text, &terms, *inputs);
            text += ";\n";
            row.iter().for_each(|&bit| is_used[bit] = true);
        }
        if is_used.contains(&false) {
            text += "    wire unused = &{1'b0, x};\n";
        }
        Verilog::Custom(text)
    }
}

fn push_bit(text: &mut String, name: &str, index: usize, width: usize) {
    let _ = if width == 1 { write!(text, "{name}") } else { write!(text, "{name}[{index}]") };
}

/// An input, or a shared sum: `x8_b` is the sum of the inputs from 8 up that the digit b selects.
fn push_term(text: &mut String, term: &[usize], inputs: usize) {
    if let [bit] = term {
        return push_bit(text, "x", *bit, inputs);
    }
    let (quad, selected) = quad_key(term);
    let _ = write!(text, "x{}_{selected:x}", 4 * quad);
}

/// Groups of four, because synthesis keeps the shape of an XOR tree and a LUT has four inputs.
fn push_xor_tree(text: &mut String, terms: &[&[usize]], inputs: usize) {
    if terms.is_empty() {
        return text.push_str("1'b0");
    }
    let mut group = 1;
    while 4 * group < terms.len() {
        group *= 4;
    }
    for (index, part) in terms.chunks(group).enumerate() {
        text.push_str(if index == 0 { "" } else { " ^ " });
        if let [term] = part {
            push_term(text, term, inputs);
        } else {
            text.push('(');
            push_xor_tree(text, part, inputs);
            text.push(')');
        }
    }
}
