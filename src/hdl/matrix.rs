//! A linear map over GF(2).

use std::collections::HashSet;

use super::word::Word;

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
    pub fn gains_from_sharing(&self) -> bool {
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

    pub fn times(&self, x: &Word) -> Word {
        Word::from_bits(
            self.rows.iter().map(|row| row.iter().fold(false, |sum, &bit| sum ^ x.get_bit(bit))),
        )
    }

    /// `next`, applied to as many of the outputs as it takes.
    pub fn then(&self, next: &Self) -> Self {
        let sum = |outputs: &Vec<usize>| {
            without_pairs(outputs.iter().flat_map(|&output| &self.rows[output]).copied().collect())
        };
        Self { inputs: self.inputs, rows: next.rows.iter().map(sum).collect() }
    }

    /// For `s(n) = d(n) ^ s(n - tap) ^ …`: the next `width` bits of `s` as sums of those back to the
    /// farthest tap, and as sums of the bits of `d`.
    pub fn recurrence(taps: impl AsRef<[usize]>, width: usize) -> (Self, Self) {
        let taps = taps.as_ref();
        let far = taps.iter().copied().max().unwrap_or(0);
        let unit = |bit: usize| {
            let mut word = Word::zero(far + width);
            word.set_bit(bit, true);
            word
        };
        let mut sums: Vec<_> = (0..far).map(unit).collect();
        for bit in far..far + width {
            sums.push(taps.iter().fold(unit(bit), |sum, tap| &sum ^ &sums[bit - tap]));
        }
        let part = |low: usize, inputs: usize| {
            let terms = |sum: &Word| sum.slice(low..low + inputs).set_bits().collect();
            Self { inputs, rows: sums[far..].iter().map(terms).collect() }
        };
        (part(0, far), part(far, width))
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

/// Sorts the terms of an XOR, and drops those that cancel.
pub fn without_pairs<T: Copy + Ord>(mut terms: Vec<T>) -> Vec<T> {
    terms.sort_unstable();
    terms.chunk_by(T::eq).filter(|equal| equal.len() % 2 == 1).map(|equal| equal[0]).collect()
}

/// A row's terms, split at every fourth input.
pub fn quads(row: &[usize]) -> impl Iterator<Item = &[usize]> {
    row.chunk_by(|a, b| a / 4 == b / 4)
}

/// Which four inputs, and which of them.
fn quad_key(quad: &[usize]) -> (usize, usize) {
    (quad[0] / 4, quad.iter().map(|bit| 1 << (bit % 4)).sum())
}
