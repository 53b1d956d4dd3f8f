//! Logic and arithmetic on bits that lie anywhere in the program's words.
//!
//! An operation works on whole words, where its operands already lie. So `a[0] & b[0]` and
//! `a[1] & b[1]` are the same operation, and the builder keeps one.

use std::collections::BTreeMap;

use super::builder::{Bit, Builder};
use super::linear::gather;
use super::program::{Binary, Unary, Value};

/// One bit of a bitwise operation.
#[derive(Clone, Copy)]
pub struct Lane {
    /// The bit of a net for which the result is bound.
    pub place: usize,
    pub operands: [Bit; 2],
}

pub fn and(builder: &mut Builder, lanes: &[Lane]) -> Vec<Bit> {
    let fold = |[a, b]: [Bit; 2]| match (a.fixed(), b.fixed()) {
        (Some(false), _) | (_, Some(true)) => Some(a),
        (Some(true), _) | (_, Some(false)) => Some(b),
        _ => (a == b).then_some(a),
    };
    by_words(lanes, fold, |lanes| {
        // De Morgan's law saves inverting both sides, and makes an OR of what was one.
        let is_nor = lanes.iter().flat_map(|lane| lane.operands).all(|bit| bit.is_inverted);
        let operator = if is_nor { Binary::Or } else { Binary::And };
        let operand = |bit: Bit| bit.inverted_if(is_nor);
        let result =
            on_word(builder, lanes, operand, |builder, a, b| builder.binary(operator, a, b));
        result.into_iter().map(operand).collect()
    })
}

pub fn xor(builder: &mut Builder, lanes: &[Lane]) -> Vec<Bit> {
    let fold = |[a, b]: [Bit; 2]| match (a.fixed(), b.fixed()) {
        (Some(inverts), _) => Some(b.inverted_if(inverts)),
        (_, Some(inverts)) => Some(a.inverted_if(inverts)),
        _ => None,
    };
    by_words(lanes, fold, |lanes| {
        let upright = |bit: Bit| Bit { is_inverted: false, ..bit };
        let sums =
            on_word(builder, lanes, upright, |builder, a, b| builder.binary(Binary::Xor, a, b));
        let inverts =
            lanes.iter().map(|Lane { operands: [a, b], .. }| a.is_inverted != b.is_inverted);
        sums.into_iter().zip(inverts).map(|(sum, inverts)| sum.inverted_if(inverts)).collect()
    })
}

/// The first operands if `test` is set, or else the second.
pub fn choose(builder: &mut Builder, test: Bit, lanes: &[Lane]) -> Vec<Bit> {
    let fold = |[then, otherwise]: [Bit; 2]| match (test.fixed(), then.fixed(), otherwise.fixed()) {
        (Some(is_set), ..) => Some(if is_set { then } else { otherwise }),
        _ if then == otherwise => Some(then),
        (_, Some(_), Some(inverts)) if lanes.len() == 1 => Some(test.inverted_if(inverts)),
        _ => None,
    };
    by_words(lanes, fold, |lanes| {
        on_word(builder, lanes, |bit| bit, |builder, a, b| builder.select(test, a, b))
    })
}

/// Gives `compute` the lanes that `fold` does not settle, as many at a time as fit a word.
fn by_words(
    lanes: &[Lane],
    fold: impl Fn([Bit; 2]) -> Option<Bit>,
    compute: impl FnMut(&[Lane]) -> Vec<Bit>,
) -> Vec<Bit> {
    let open: Vec<_> = lanes.iter().copied().filter(|lane| fold(lane.operands).is_none()).collect();
    let fits_one = open.last().is_some_and(|last| last.place - open[0].place < 64);
    let mut computed =
        open.chunk_by(|a, b| fits_one || a.place / 64 == b.place / 64).flat_map(compute);
    lanes.iter().filter_map(|lane| fold(lane.operands).or_else(|| computed.next())).collect()
}

fn on_word(
    builder: &mut Builder,
    lanes: &[Lane],
    operand: impl Fn(Bit) -> Bit,
    operate: impl FnOnce(&mut Builder, Value, Value) -> Value,
) -> Vec<Bit> {
    let rotation = match [0, 1].map(|side| rotation_of(lanes, side)) {
        [Some(0), _] | [_, Some(0)] | [None, None] => 0,
        [Some(rotation), _] | [_, Some(rotation)] => rotation,
    };
    let position = |lane: &Lane| (lane.place + rotation) % 64;
    let [left, right] = [0, 1].map(|side| {
        gather(builder, lanes.iter().map(|lane| (position(lane), operand(lane.operands[side]))), 0)
    });
    let result = operate(builder, left, right);
    lanes.iter().map(|lane| builder.bit(result, position(lane))).collect()
}

/// How far above their places one side's bits lie, if they lie in order in one word.
fn rotation_of(lanes: &[Lane], side: usize) -> Option<usize> {
    let mut homes = lanes.iter().map(|lane| {
        let bit = lane.operands[side];
        (bit.word, usize::from(bit.position).wrapping_sub(lane.place) % 64)
    });
    let (word, rotation) = homes.next()?;
    (word != Builder::ZERO && homes.all(|home| home == (word, rotation))).then_some(rotation)
}

pub fn any(builder: &mut Builder, bits: &[Bit]) -> Bit {
    // For each word, the positions that count when set, and those that count when clear.
    let mut words: BTreeMap<Value, [u64; 2]> = BTreeMap::new();
    let open: Vec<_> = bits.iter().copied().filter(|&bit| bit != Bit::ZERO).collect();
    if let [only] = open[..] {
        return only;
    }
    for bit in open {
        words.entry(bit.word).or_default()[usize::from(bit.is_inverted)] |= 1 << bit.position;
    }
    let mut found = Builder::ZERO;
    for (word, [upright, inverted]) in words {
        if word == Builder::ZERO || upright & inverted != 0 {
            return !Bit::ZERO;
        }
        let word = builder.with_constant(Binary::And, word, upright | inverted);
        let word = builder.with_constant(Binary::Xor, word, inverted);
        found = builder.binary(Binary::Or, found, word);
    }
    let found = builder.unary(Unary::IsNonZero, found);
    builder.bit(found, 0)
}

/// Adds 63 bits at a time, which leaves the top bit of each word for the carry.
pub fn add(builder: &mut Builder, left: &[Bit], right: &[Bit]) -> Vec<Bit> {
    let mut bits = Vec::new();
    let mut carry = Builder::ZERO;
    for (a, b) in left.chunks(63).zip(right.chunks(63)) {
        let zeros = if bits.len() + a.len() < left.len() { u64::MAX } else { 0 };
        let mut sum = carry;
        for addend in [a, b] {
            let addend = gather(builder, addend.iter().copied().enumerate(), zeros);
            sum = builder.binary(Binary::Add, sum, addend);
        }
        bits.extend((0..a.len()).map(|position| builder.bit(sum, position)));
        carry = builder.unary(Unary::ShiftRight(63), sum);
    }
    bits
}

/// The bits as a number, with nothing above them.
pub fn number(builder: &mut Builder, bits: &[Bit]) -> Value {
    gather(builder, bits.iter().copied().enumerate(), u64::MAX)
}
