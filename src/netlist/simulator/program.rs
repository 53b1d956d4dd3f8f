//! One clock of a design, as operations on 64-bit words with no branch.
//!
//! A program reads one frame of words, which holds the inputs and the registers, and writes
//! another, which holds the outputs and the registers' next values. So no order of stores can race.

/// The result of the operation with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    CountOnes,
    IsNonZero,
    ShiftLeft(u8),
    ShiftRight(u8),
    RotateLeft(u8),
    /// Copies this bit into all 64.
    Spread(u8),
}

impl Unary {
    pub fn apply(self, word: u64) -> u64 {
        match self {
            Self::Not => !word,
            Self::CountOnes => word.count_ones().into(),
            Self::IsNonZero => (word != 0).into(),
            Self::ShiftLeft(bits) => word << bits,
            Self::ShiftRight(bits) => word >> bits,
            Self::RotateLeft(bits) => word.rotate_left(bits.into()),
            Self::Spread(bit) => (word >> bit & 1).wrapping_neg(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    And,
    Or,
    Xor,
    Add,
}

impl Binary {
    pub fn apply(self, left: u64, right: u64) -> u64 {
        match self {
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Add => left.wrapping_add(right),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Array {
    Tables,
    Memories,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(u64),
    /// A word of the present frame.
    Load(u32),
    Unary(Unary, Value),
    Binary(Binary, Value, Value),
    /// The second if the first is not zero, or else the third.
    Select(Value, Value, Value),
    /// The word at a fixed start plus an index.
    Element(Array, u32, Value),
    /// Sets a word of the next frame.
    Store(u32, Value),
    /// Sets the word of the memories at a fixed start plus an index, to the last value.
    Write(u32, Value, Value),
}

impl Op {
    /// The same operation on other operands.
    pub fn map(self, mut other: impl FnMut(Value) -> Value) -> Self {
        match self {
            Self::Constant(_) | Self::Load(_) => self,
            Self::Unary(operator, a) => Self::Unary(operator, other(a)),
            Self::Binary(operator, a, b) => Self::Binary(operator, other(a), other(b)),
            Self::Select(test, a, b) => Self::Select(other(test), other(a), other(b)),
            Self::Element(array, start, index) => Self::Element(array, start, other(index)),
            Self::Store(slot, a) => Self::Store(slot, other(a)),
            Self::Write(start, index, a) => Self::Write(start, other(index), other(a)),
        }
    }

    pub fn each_operand(self, mut visit: impl FnMut(Value)) {
        self.map(|operand| {
            visit(operand);
            operand
        });
    }
}

/// Only a [`Builder`](super::builder::Builder) makes one, and it keeps every access in bounds.
#[derive(Default)]
pub struct Program {
    /// Each comes after its operands, and every `Write` after every read of a memory.
    pub ops: Vec<Op>,
    /// The slots of the design's resets.
    pub resets: Vec<usize>,
    /// Fewer operations, which do the same while every reset is zero.
    pub ops_out_of_reset: Vec<Op>,
    pub tables: Vec<u64>,
    /// As at power-up.
    pub frame: Vec<u64>,
    /// As at power-up.
    pub memories: Vec<u64>,
}

impl Program {
    pub fn is_in_reset(&self, frame: &[u64]) -> bool {
        self.resets.iter().any(|&slot| frame[slot] & 1 == 1)
    }

    /// How many words a run needs for its `results`.
    pub fn result_count(&self) -> usize {
        self.ops.len().max(self.ops_out_of_reset.len())
    }

    /// Runs one clock without machine code.
    pub fn interpret(
        &self,
        frame: &[u64],
        next_frame: &mut [u64],
        memories: &mut [u64],
        results: &mut [u64],
    ) {
        for (index, &op) in self.ops.iter().enumerate() {
            let word = |value: Value| results[value.index()];
            let place = |start: u32, index: Value| start as usize + word(index) as usize;
            results[index] = match op {
                Op::Constant(constant) => constant,
                Op::Load(slot) => frame[slot as usize],
                Op::Unary(operator, a) => operator.apply(word(a)),
                Op::Binary(operator, a, b) => operator.apply(word(a), word(b)),
                Op::Select(test, a, b) => word(if word(test) != 0 { a } else { b }),
                Op::Element(Array::Tables, start, index) => self.tables[place(start, index)],
                Op::Element(Array::Memories, start, index) => memories[place(start, index)],
                Op::Store(slot, a) => {
                    next_frame[slot as usize] = word(a);
                    continue;
                }
                Op::Write(start, index, a) => {
                    memories[place(start, index)] = word(a);
                    continue;
                }
            };
        }
    }
}
