//! A program as functions in CLIF, which is Cranelift's language.

use std::collections::HashMap;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, AbiParam, InstBuilder, MemFlags};

use super::program::{Array, Binary, Op, Unary, Value};

/// The time to allocate registers grows faster than a function does, so a program is cut up.
const OPS_IN_A_FUNCTION: usize = 1000;
/// A word in memory is held in a register only for a use within this many operations.
const OPS_TO_HOLD_A_LOAD: usize = 12;

/// Functions to call in order. Each takes the frame, the next frame, the memories, the tables and
/// a place for results.
pub struct Functions<'a> {
    ops: &'a [Op],
    /// The place of each result that a later function uses.
    kept: HashMap<Value, u32>,
}

impl<'a> Functions<'a> {
    pub fn of(ops: &'a [Op]) -> Self {
        let mut kept = HashMap::new();
        for (index, op) in ops.iter().enumerate() {
            op.each_operand(|operand| {
                if operand.index() / OPS_IN_A_FUNCTION < index / OPS_IN_A_FUNCTION
                    && !matches!(ops[operand.index()], Op::Constant(_) | Op::Load(_))
                {
                    let free = kept.len() as u32;
                    kept.entry(operand).or_insert(free);
                }
            });
        }
        Self { ops, kept }
    }

    pub fn count(&self) -> usize {
        self.ops.len().div_ceil(OPS_IN_A_FUNCTION)
    }

    /// Fills an empty function.
    pub fn write(&self, index: usize, function: &mut ir::Function) {
        function.signature.params = vec![AbiParam::new(I64); 5];
        let block = function.dfg.make_block();
        let [frame, next_frame, memories, tables, results] =
            [(); 5].map(|()| function.dfg.append_block_param(block, I64));
        let mut cursor = FuncCursor::new(function);
        cursor.insert_block(block);
        let mut writer = Writer {
            cursor,
            functions: self,
            index: 0,
            computed: HashMap::new(),
            loaded: HashMap::new(),
            frame,
            next_frame,
            memories,
            tables,
            results,
        };
        for op in (index * OPS_IN_A_FUNCTION..self.ops.len()).take(OPS_IN_A_FUNCTION) {
            writer.write(op);
        }
        writer.cursor.ins().return_(&[]);
    }
}

struct Writer<'a> {
    cursor: FuncCursor<'a>,
    functions: &'a Functions<'a>,
    /// Of the operation that is being written.
    index: usize,
    computed: HashMap<Value, ir::Value>,
    /// Each with the index of its last use.
    loaded: HashMap<Value, (ir::Value, usize)>,
    frame: ir::Value,
    next_frame: ir::Value,
    memories: ir::Value,
    tables: ir::Value,
    results: ir::Value,
}

impl Writer<'_> {
    fn load(&mut self, array: ir::Value, word: u32) -> ir::Value {
        self.cursor.ins().load(I64, MemFlags::trusted(), array, 8 * word as i32)
    }

    fn store(&mut self, array: ir::Value, word: u32, value: ir::Value) {
        self.cursor.ins().store(MemFlags::trusted(), value, array, 8 * word as i32);
    }

    fn constant(&mut self, constant: u64) -> ir::Value {
        self.cursor.ins().iconst(I64, constant as i64)
    }

    fn indexed(&mut self, array: ir::Value, index: Value) -> ir::Value {
        let (index, three) = (self.operand(index), self.constant(3));
        let bytes = self.cursor.ins().ishl(index, three);
        self.cursor.ins().iadd(array, bytes)
    }

    fn operand(&mut self, value: Value) -> ir::Value {
        let (array, word) = match (self.functions.ops[value.index()], self.computed.get(&value)) {
            (Op::Constant(constant), _) => return self.constant(constant),
            (_, Some(&computed)) => return computed,
            (Op::Load(slot), _) => (self.frame, slot),
            _ => (self.results, self.functions.kept[&value]),
        };
        let loaded = match self.loaded.get(&value) {
            Some(&(loaded, last_use)) if self.index - last_use <= OPS_TO_HOLD_A_LOAD => loaded,
            _ => self.load(array, word),
        };
        self.loaded.insert(value, (loaded, self.index));
        loaded
    }

    fn write(&mut self, index: usize) {
        self.index = index;
        let result = match self.functions.ops[index] {
            Op::Constant(_) | Op::Load(_) => return,
            Op::Unary(operator, a) => self.unary(operator, a),
            Op::Binary(operator, a, b) => {
                let (a, b) = (self.operand(a), self.operand(b));
                match operator {
                    Binary::And => self.cursor.ins().band(a, b),
                    Binary::Or => self.cursor.ins().bor(a, b),
                    Binary::Xor => self.cursor.ins().bxor(a, b),
                    Binary::Add => self.cursor.ins().iadd(a, b),
                }
            }
            Op::Select(test, a, b) => {
                let [test, a, b] = [test, a, b].map(|value| self.operand(value));
                self.cursor.ins().select(test, a, b)
            }
            Op::Element(array, start, index) => {
                let array = if array == Array::Tables { self.tables } else { self.memories };
                let address = self.indexed(array, index);
                self.load(address, start)
            }
            Op::Store(slot, a) => {
                let a = self.operand(a);
                return self.store(self.next_frame, slot, a);
            }
            Op::Write(start, index, a) => {
                let (address, a) = (self.indexed(self.memories, index), self.operand(a));
                return self.store(address, start, a);
            }
        };
        let value = Value(index as u32);
        self.computed.insert(value, result);
        if let Some(&place) = self.functions.kept.get(&value) {
            self.store(self.results, place, result);
        }
    }

    fn unary(&mut self, operator: Unary, operand: Value) -> ir::Value {
        let word = self.operand(operand);
        let constant = self.constant(match operator {
            Unary::ShiftLeft(bits) | Unary::ShiftRight(bits) | Unary::RotateLeft(bits) => {
                bits.into()
            }
            Unary::Spread(bit) => (63 - bit).into(),
            Unary::Not | Unary::CountOnes | Unary::IsNonZero => 0,
        });
        match operator {
            Unary::Not => self.cursor.ins().bnot(word),
            Unary::CountOnes => self.cursor.ins().popcnt(word),
            Unary::IsNonZero => {
                let flag = self.cursor.ins().icmp(IntCC::NotEqual, word, constant);
                self.cursor.ins().uextend(I64, flag)
            }
            Unary::ShiftLeft(_) => self.cursor.ins().ishl(word, constant),
            Unary::ShiftRight(_) => self.cursor.ins().ushr(word, constant),
            Unary::RotateLeft(_) => self.cursor.ins().rotl(word, constant),
            Unary::Spread(_) => {
                let (at_top, all) = (self.cursor.ins().rotl(word, constant), self.constant(63));
                self.cursor.ins().sshr(at_top, all)
            }
        }
    }
}
