//! A fixed linear map over GF(2).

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
    /// The map that sends input bit `i` to `columns[i]`.
    pub fn from_columns<'a>(outputs: usize, columns: impl IntoIterator<Item = &'a Word>) -> Self {
        let mut matrix = Self { inputs: 0, rows: vec![Vec::new(); outputs] };
        for column in columns {
            for row in column.set_bits() {
                matrix.rows[row].push(matrix.inputs);
            }
            matrix.inputs += 1;
        }
        matrix
    }

    pub fn fan_in(&self) -> usize {
        self.rows.iter().map(Vec::len).max().unwrap_or(0)
    }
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
        for (index, row) in rows.iter().enumerate() {
            text += "    assign ";
            push_bit(&mut text, "y", index, rows.len());
            text += " = ";
            push_xor_tree(&mut text, row, *inputs);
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

/// Groups of four, because synthesis keeps the shape of an XOR tree and a LUT has four inputs.
fn push_xor_tree(text: &mut String, terms: &[usize], inputs: usize) {
    if terms.is_empty() {
        return text.push_str("1'b0");
    }
    let mut group = 1;
    while 4 * group < terms.len() {
        group *= 4;
    }
    for (index, part) in terms.chunks(group).enumerate() {
        text.push_str(if index == 0 { "" } else { " ^ " });
        if let [bit] = part {
            push_bit(text, "x", *bit, inputs);
        } else {
            text.push('(');
            push_xor_tree(text, part, inputs);
            text.push(')');
        }
    }
}
