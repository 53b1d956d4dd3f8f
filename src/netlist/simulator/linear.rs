//! Words whose every bit is an XOR of bits of other words. That covers XOR matrices, and also
//! the gathering of scattered bits into one word.

use std::collections::BTreeMap;

use super::builder::{Bit, Builder};
use super::program::{Binary, Unary, Value};
use crate::hdl::parts::without_pairs;

/// The most bits that index one table. With more there are fewer look-ups, but more of them miss
/// the cache.
const TABLE_BITS: u32 = 8;

/// A word to compute.
pub struct Sums {
    /// The positions that matter. Those that are given no term are zero.
    wanted: u64,
    inverted: u64,
    terms: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    source: Value,
    from: u8,
    to: u8,
}

impl Term {
    fn rotation(self) -> u8 {
        self.to.wrapping_sub(self.from) % 64
    }
}

impl Sums {
    pub fn new(wanted: u64) -> Self {
        Self { wanted, inverted: 0, terms: Vec::new() }
    }

    /// XORs a bit into a position, which is then wanted.
    pub fn add(&mut self, position: usize, bit: Bit) {
        self.wanted |= 1 << position;
        self.inverted ^= u64::from(bit.is_inverted) << position;
        if bit.fixed().is_none() {
            self.terms.push(Term { source: bit.word, from: bit.position, to: position as u8 });
        }
    }
}

/// A word with these bits at these positions, and zero at the others of `zeros`.
pub fn gather(
    builder: &mut Builder,
    bits: impl IntoIterator<Item = (usize, Bit)>,
    zeros: u64,
) -> Value {
    let mut sums = Sums::new(zeros);
    bits.into_iter().for_each(|(position, bit)| sums.add(position, bit));
    compute(builder, vec![sums])[0]
}

/// The ways to compute the share that one source has in one word.
#[derive(Clone, Copy)]
enum Method {
    /// A shift and a mask for each distance that bits move.
    Diagonals,
    /// Each source bit is spread over the word and masked.
    Columns,
    /// A parity for each bit of the result.
    Rows,
    Tables,
}

/// Words that are computed together share their tables' indices and cache lines.
pub fn compute(builder: &mut Builder, words: Vec<Sums>) -> Vec<Value> {
    let mut results = vec![Builder::ZERO; words.len()];
    let mut by_table: BTreeMap<Value, Vec<Share>> = BTreeMap::new();
    for (index, word) in words.iter().enumerate() {
        for terms in without_pairs(word.terms.clone()).chunk_by(|a, b| a.source == b.source) {
            let source = terms[0].source;
            let parts = match cheapest(terms, words.len()) {
                Method::Diagonals => diagonals(builder, terms),
                Method::Columns => columns(builder, terms),
                Method::Rows => rows(builder, terms),
                Method::Tables => {
                    let columns = masks(terms, |term| term.from, |term| term.to);
                    by_table.entry(source).or_default().push(Share { word: index, columns });
                    continue;
                }
            };
            for (part, mask) in parts {
                let part = masked(builder, part, mask, word.wanted);
                results[index] = builder.binary(Binary::Xor, results[index], part);
            }
        }
    }
    for (source, shares) in by_table {
        look_up(builder, source, &shares, &mut results);
    }
    let finished = |(result, word): (Value, Sums)| match word.inverted {
        all if all == word.wanted && all != 0 => builder.unary(Unary::Not, result),
        some => builder.with_constant(Binary::Xor, result, some),
    };
    results.into_iter().zip(words).map(finished).collect()
}

/// By a rough count of instructions, in which a large table pays for the cache that it takes.
fn cheapest(terms: &[Term], word_count: usize) -> Method {
    let set = |key: fn(Term) -> u8| terms.iter().fold(0u64, |set, &term| set | 1 << key(term));
    let used = set(|term| term.from);
    let look_up = if word_count > 1 { 3 } else { 5 };
    let costs = [
        (Method::Diagonals, 3 * set(Term::rotation).count_ones()),
        (Method::Columns, 4 * used.count_ones()),
        (Method::Rows, 5 * set(|term| term.to).count_ones()),
        (Method::Tables, fields(used).map(|(_, bits)| look_up + (1 << bits) / 128).sum()),
    ];
    costs.into_iter().min_by_key(|&(_, cost)| cost).map_or(Method::Diagonals, |(method, _)| method)
}

/// Covers the set bits with fields that can index a table: the lowest bit and width of each.
fn fields(mut bits: u64) -> impl Iterator<Item = (u32, u32)> {
    std::iter::from_fn(move || {
        let low = (bits != 0).then(|| bits.trailing_zeros())?;
        let field = bits >> low & ((1 << TABLE_BITS) - 1);
        bits ^= field << low;
        Some((low, field.ilog2() + 1))
    })
}

/// For each `key`, a mask of the `position`s of the terms that have it.
fn masks(terms: &[Term], key: fn(Term) -> u8, position: fn(Term) -> u8) -> [u64; 64] {
    let mut masks = [0; 64];
    terms.iter().for_each(|&term| masks[usize::from(key(term))] |= 1 << position(term));
    masks
}

fn used(masks: [u64; 64]) -> impl Iterator<Item = (u8, u64)> {
    (0..).zip(masks).filter(|&(_, mask)| mask != 0)
}

/// Moves bits up and round, so that they land on `mask`. A shift is better than a rotation, as it
/// brings in zeros that may spare the mask.
fn moved(builder: &mut Builder, source: Value, rotation: u8, mask: u64) -> Value {
    let operator = match mask & ((1 << rotation) - 1) {
        0 => Unary::ShiftLeft(rotation),
        wrapped if wrapped == mask => Unary::ShiftRight(64 - rotation),
        _ => Unary::RotateLeft(rotation),
    };
    builder.unary(operator, source)
}

/// Clears the wanted positions outside `mask`.
fn masked(builder: &mut Builder, word: Value, mask: u64, wanted: u64) -> Value {
    if builder.possible(word) & wanted & !mask == 0 {
        return word;
    }
    builder.with_constant(Binary::And, word, mask)
}

/// This and the next two give words to add up, each with a mask of the bits of it that count.
fn diagonals(builder: &mut Builder, terms: &[Term]) -> Vec<(Value, u64)> {
    let diagonal = |(rotation, mask)| (moved(builder, terms[0].source, rotation, mask), mask);
    used(masks(terms, Term::rotation, |term| term.to)).map(diagonal).collect()
}

fn columns(builder: &mut Builder, terms: &[Term]) -> Vec<(Value, u64)> {
    let column = |(from, mask)| (builder.unary(Unary::Spread(from), terms[0].source), mask);
    used(masks(terms, |term| term.from, |term| term.to)).map(column).collect()
}

fn rows(builder: &mut Builder, terms: &[Term]) -> Vec<(Value, u64)> {
    let row = |(to, mask)| {
        let chosen = builder.with_constant(Binary::And, terms[0].source, mask);
        let count = builder.unary(Unary::CountOnes, chosen);
        (builder.unary(Unary::ShiftLeft(to), count), 1 << to)
    };
    used(masks(terms, |term| term.to, |term| term.from)).map(row).collect()
}

/// What each bit of a source adds to one of the words.
struct Share {
    word: usize,
    columns: [u64; 64],
}

/// Each field of the source has a table, in whose entries the words lie side by side.
fn look_up(builder: &mut Builder, source: Value, shares: &[Share], results: &mut [Value]) {
    let inputs = shares.iter().flat_map(|share| used(share.columns));
    for (low, bits) in fields(inputs.fold(0, |set, (from, _)| set | 1 << from)) {
        let field = low as usize..(low + bits) as usize;
        let is_fed = |share: &&Share| share.columns[field.clone()].iter().any(|&mask| mask != 0);
        let fed: Vec<_> = shares.iter().filter(is_fed).collect();
        let stride = fed.len().next_power_of_two();
        let mut entries = vec![0; stride << bits];
        for key in 1..1usize << bits {
            let (from, rest) = (field.start + key.trailing_zeros() as usize, key & (key - 1));
            for (lane, share) in fed.iter().enumerate() {
                entries[key * stride + lane] = entries[rest * stride + lane] ^ share.columns[from];
            }
        }
        let table = builder.table(entries);
        let mask = ((1 << bits) - 1) * stride as u64;
        let index = moved(builder, source, (stride.ilog2().wrapping_sub(low) % 64) as u8, mask);
        let index = masked(builder, index, mask, u64::MAX);
        for (lane, share) in fed.iter().enumerate() {
            let entry = builder.element(table.skip(lane), index);
            results[share.word] = builder.binary(Binary::Xor, results[share.word], entry);
        }
    }
}
