//! Builds a [`Program`]. It folds constants, and shares equal operations and tables.

use std::collections::HashMap;
use std::ops::Not;

use super::program::{Array, Binary, Op, Program, Unary, Value};
use super::schedule::schedule;

/// One bit of a word, or its inverse. Nothing is promised about the word's other bits, which
/// spares most masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    pub word: Value,
    pub position: u8,
    pub is_inverted: bool,
}

impl Bit {
    pub const ZERO: Self = Self { word: Builder::ZERO, position: 0, is_inverted: false };

    pub fn inverted_if(self, inverts: bool) -> Self {
        Self { is_inverted: self.is_inverted != inverts, ..self }
    }

    pub fn fixed(self) -> Option<bool> {
        (self.word == Builder::ZERO).then_some(self.is_inverted)
    }
}

impl Not for Bit {
    type Output = Self;
    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

pub struct Builder {
    program: Program,
    /// For each operation, the bits of its result that can be set.
    possible: Vec<u64>,
    known_ops: HashMap<Op, Value>,
    known_tables: HashMap<Vec<u64>, Table>,
    stores: Vec<Op>,
    writes: Vec<Op>,
}

/// A run of the words of an [`Array`].
#[derive(Clone, Copy)]
pub struct Table {
    array: Array,
    start: usize,
    length: usize,
    possible: u64,
}

impl Table {
    /// The table without its first words.
    pub fn skip(self, words: usize) -> Self {
        Self { start: self.start + words, length: self.length - words, ..self }
    }
}

/// All the bits up to the highest that is set.
fn filled(word: u64) -> u64 {
    u64::MAX.checked_shr(word.leading_zeros()).unwrap_or(0)
}

impl Builder {
    pub const ZERO: Value = Value(0);

    pub fn new() -> Self {
        Self {
            program: Program { ops: vec![Op::Constant(0)], ..Program::default() },
            possible: vec![0],
            known_ops: HashMap::new(),
            known_tables: HashMap::new(),
            stores: Vec::new(),
            writes: Vec::new(),
        }
    }

    fn add(&mut self, op: Op, possible: u64) -> Value {
        if possible == 0 {
            return Self::ZERO;
        }
        *self.known_ops.entry(op).or_insert_with(|| {
            self.program.ops.push(op);
            self.possible.push(possible);
            Value(self.possible.len() as u32 - 1)
        })
    }

    pub fn possible(&self, word: Value) -> u64 {
        self.possible[word.index()]
    }

    fn fixed(&self, word: Value) -> Option<u64> {
        let Op::Constant(constant) = self.program.ops[word.index()] else { return None };
        Some(constant)
    }

    pub fn bit(&self, word: Value, position: usize) -> Bit {
        let can_be_set = self.possible(word) >> position & 1 == 1;
        if can_be_set && self.fixed(word).is_none() {
            Bit { word, position: position as u8, is_inverted: false }
        } else {
            Bit::ZERO.inverted_if(can_be_set)
        }
    }

    pub fn constant(&mut self, constant: u64) -> Value {
        self.add(Op::Constant(constant), constant)
    }

    pub fn unary(&mut self, operator: Unary, word: Value) -> Value {
        if let Some(constant) = self.fixed(word) {
            return self.constant(operator.apply(constant));
        }
        let possible = match operator {
            Unary::ShiftLeft(0) | Unary::ShiftRight(0) | Unary::RotateLeft(0) => return word,
            Unary::Not => u64::MAX,
            Unary::CountOnes => filled(operator.apply(self.possible(word))),
            _ => operator.apply(self.possible(word)),
        };
        self.add(Op::Unary(operator, word), possible)
    }

    pub fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Value {
        // All four commute, so one order serves: a constant last, or else the older first.
        let mut operands = [left, right];
        operands.sort_unstable_by_key(|&word| (self.fixed(word).is_some(), word));
        let [left, right] = operands;
        let (in_left, in_right) = (self.possible(left), self.possible(right));
        let possible = match (operator, self.fixed(left), self.fixed(right)) {
            (_, Some(a), Some(b)) => return self.constant(operator.apply(a, b)),
            (Binary::And, _, Some(mask)) if in_left & !mask == 0 => return left,
            (Binary::And, ..) => in_left & in_right,
            (_, _, Some(0)) => return left,
            (Binary::Or | Binary::Xor, ..) => in_left | in_right,
            (Binary::Add, ..) => filled(in_left.saturating_add(in_right)),
        };
        self.add(Op::Binary(operator, left, right), possible)
    }

    pub fn with_constant(&mut self, operator: Binary, word: Value, constant: u64) -> Value {
        let constant = self.constant(constant);
        self.binary(operator, word, constant)
    }

    pub fn select(&mut self, test: Bit, then: Value, otherwise: Value) -> Value {
        let (if_set, if_clear) =
            if test.is_inverted { (otherwise, then) } else { (then, otherwise) };
        let test = self.with_constant(Binary::And, test.word, 1 << test.position);
        self.select_by_word(test, if_set, if_clear)
    }

    fn select_by_word(&mut self, test: Value, then: Value, otherwise: Value) -> Value {
        match self.fixed(test) {
            Some(0) => otherwise,
            None if then != otherwise => self.add(
                Op::Select(test, then, otherwise),
                self.possible(then) | self.possible(otherwise),
            ),
            _ => then,
        }
    }

    /// A new word in the frames.
    pub fn slot(&mut self, power_up: u64) -> u32 {
        self.program.frame.push(power_up);
        self.program.frame.len() as u32 - 1
    }

    pub fn load(&mut self, slot: u32) -> Value {
        assert!((slot as usize) < self.program.frame.len());
        self.add(Op::Load(slot), u64::MAX)
    }

    pub fn store(&mut self, slot: u32, word: Value) {
        assert!((slot as usize) < self.program.frame.len());
        self.stores.push(Op::Store(slot, word));
    }

    pub fn table(&mut self, words: Vec<u64>) -> Table {
        *self.known_tables.entry(words).or_insert_with_key(|words| {
            let start = self.program.tables.len();
            self.program.tables.extend(words);
            let possible = words.iter().fold(0, |all, word| all | word);
            Table { array: Array::Tables, start, length: words.len(), possible }
        })
    }

    pub fn memory(&mut self, length: usize, power_up: u64) -> Table {
        let start = self.program.memories.len();
        self.program.memories.resize(start + length, power_up);
        Table { array: Array::Memories, start, length, possible: u64::MAX }
    }

    /// Machine code checks no index, so this must.
    fn checked_start(&self, table: Table, index: Value) -> u32 {
        assert!(self.possible(index) < table.length as u64, "an index can pass its table's end");
        table.start as u32
    }

    pub fn element(&mut self, table: Table, index: Value) -> Value {
        let start = self.checked_start(table, index);
        match (table.array, self.fixed(index)) {
            (Array::Tables, Some(index)) => {
                self.constant(self.program.tables[table.start + index as usize])
            }
            _ => self.add(Op::Element(table.array, start, index), table.possible),
        }
    }

    pub fn write(&mut self, memory: Table, index: Value, word: Value) {
        assert_eq!(memory.array, Array::Memories);
        self.writes.push(Op::Write(self.checked_start(memory, index), index, word));
    }

    pub fn finish(mut self, resets: Vec<usize>) -> Program {
        let ops = schedule(&self.program.ops, &self.stores, &self.writes);
        let folded = self.with_zero_in(&resets);
        let [stores, writes] = [&self.stores, &self.writes]
            .map(|ops| Vec::from_iter(ops.iter().map(|op| op.map(|word| folded[word.index()]))));
        let ops_out_of_reset = schedule(&self.program.ops, &stores, &writes);
        Program { ops, resets, ops_out_of_reset, ..self.program }
    }

    /// What each operation becomes if these slots hold zero.
    fn with_zero_in(&mut self, slots: &[usize]) -> Vec<Value> {
        let mut folded: Vec<Value> = Vec::new();
        for index in 0..self.program.ops.len() {
            folded.push(match self.program.ops[index].map(|word| folded[word.index()]) {
                Op::Load(slot) if slots.contains(&(slot as usize)) => Self::ZERO,
                Op::Unary(operator, word) => self.unary(operator, word),
                Op::Binary(operator, left, right) => self.binary(operator, left, right),
                Op::Select(test, then, otherwise) => self.select_by_word(test, then, otherwise),
                other => self.add(other, self.possible[index]),
            });
        }
        folded
    }
}
