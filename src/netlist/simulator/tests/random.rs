//! Random netlists.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::sketch::{Sketch, empty, logic, part};
use crate::hdl::node::{Node, Table};
use crate::hdl::parts::Matrix;
use crate::hdl::{Direction, Word};
use crate::netlist::expr::{Bits, Expr, Operator, Reduction, Relation, Statement};
use crate::netlist::module::{Body, Kind, Module, Place};

const WIDEST: usize = 200;

/// Widths gather where a word ends.
fn width(rng: &mut ChaCha8Rng) -> usize {
    let ranges = [1..=1, 2..=9, 62..=66, 125..=129, 1..=WIDEST];
    let range = ranges.choose(rng).unwrap().clone();
    rng.random_range(range)
}

/// Runs of equal bits make long carries, and comparisons that the last bit decides.
pub fn word(width: usize, rng: &mut ChaCha8Rng) -> Word {
    let mut word = match rng.random_range(0..4) {
        0 => Word::zero(width),
        1 => Word::ones(width),
        _ => return Word::random(width, rng),
    };
    word.set_bit(rng.random_range(0..width), rng.random());
    word
}

pub fn netlist(rng: &mut ChaCha8Rng) -> Module {
    let mut module = logic();
    let clock = module.clock();
    let mut readable = vec![module.input("rst", 1), module.input("wide", WIDEST)];
    readable.extend(["a", "b"].map(|name| module.input(name, width(rng))));
    readable.push(module.net("fixed", 70, Kind::Constant(word(70, rng)), Place::Local));
    let registers = ["p", "q", "r"].map(|name| {
        module.net(name, width(rng), Kind::Register { clock }, Place::Port(Direction::Out))
    });
    readable.extend(registers);
    let mut writer = Writer { rng, module, readable };
    for index in 0..8 {
        writer.wire(&format!("w{index}"));
        if writer.rng.random_bool(0.3) {
            writer.nodes(&format!("n{index}"));
        }
        let statement = writer.statement(&registers, 2);
        writer.module.push(statement);
    }
    writer.module
}

struct Writer<'a> {
    rng: &'a mut ChaCha8Rng,
    module: Module,
    readable: Vec<Bits>,
}

impl Writer<'_> {
    /// A value, and then changes to parts of it. Only some wires are outputs, so bits go unused.
    fn wire(&mut self, name: &str) {
        let place = if self.rng.random() { Place::Port(Direction::Out) } else { Place::Local };
        let wire = self.module.net(name, width(self.rng), Kind::Wire, place);
        let value = self.expression(wire.width, 3);
        self.module.assign(wire, value);
        self.readable.push(wire);
        for _ in 0..self.rng.random_range(0..4) {
            let statement = self.statement(&[wire], 2);
            self.module.push(statement);
        }
    }

    /// A chain of matrices and tables.
    fn nodes(&mut self, name: &str) {
        let inputs = width(self.rng);
        let mut value = self.expression(inputs, 1);
        for index in 0..self.rng.random_range(1..4) {
            let child = self.node(value.width());
            let pins = self.module.instance(&format!("{name}_{index}"), child);
            self.module.assign(pins[0], value);
            self.readable.push(pins[1]);
            value = Expr::Read(pins[1]);
            if self.rng.random() {
                value = Expr::Not(value.into());
            }
        }
        let output = self.module.output(name, value.width());
        self.module.assign(output, value);
    }

    fn node(&mut self, inputs: usize) -> Module {
        let (outputs, rng) = (width(self.rng), &mut *self.rng);
        let (node, input, output) = if inputs < 10 && outputs <= 64 {
            let entries = (0..1 << inputs).map(|_| word(outputs, rng).field(0, 64)).collect();
            (Node::Lookup(Table::new(outputs, entries)), "key", "value")
        } else {
            let density = *[0.0, 0.01, 0.5].choose(rng).unwrap();
            let diagonal = rng.random_range(0..inputs);
            let row = |row| {
                let is_term = |&bit: &usize| bit == row + diagonal || rng.random_bool(density);
                (0..inputs).filter(is_term).collect()
            };
            let matrix = Arc::new(Matrix { inputs, rows: (0..outputs).map(row).collect() });
            (Node::XorMatrix(matrix), "x", "y")
        };
        let mut module = empty(Body::Node(node));
        module.input(input, inputs);
        module.output(output, outputs);
        module
    }

    fn statement(&mut self, targets: &[Bits], depth: usize) -> Statement {
        if depth > 0 && self.rng.random() {
            let [then, otherwise] = [1, 0].map(|fewest| {
                let count = self.rng.random_range(fewest..3);
                (0..count).map(|_| self.statement(targets, depth - 1)).collect()
            });
            return Statement::If(self.expression(1, 1), then, otherwise);
        }
        let target = *targets.choose(self.rng).unwrap();
        let width = width(self.rng).min(target.width);
        Statement::Assign(self.some_of(target, width), self.expression(width, 2))
    }

    fn some_of(&mut self, bits: Bits, width: usize) -> Bits {
        let low = self.rng.random_range(0..=bits.width - width);
        part(bits, low, low + width)
    }

    fn operand(&mut self, width: usize, depth: usize) -> Box<Expr> {
        self.expression(width, depth - 1).into()
    }

    fn expression(&mut self, bits: usize, depth: usize) -> Expr {
        use Operator::*;
        use Relation::*;
        match self.rng.random_range(0..if depth == 0 { 4 } else { 16 }) {
            0 => Expr::Literal(word(bits, self.rng)),
            1..=4 => {
                let wide_enough =
                    Vec::from_iter(self.readable.iter().filter(|net| net.width >= bits));
                let net = **wide_enough.choose(self.rng).unwrap();
                Expr::Read(self.some_of(net, bits))
            }
            5 => Expr::Not(self.operand(bits, depth)),
            6 => Expr::Choose([1, bits, bits].map(|bits| *self.operand(bits, depth)).into()),
            7 => Expr::Repeat(bits, self.operand(1, depth)),
            8 => {
                let zeros = self.rng.random_range(0..bits);
                Expr::Extend(zeros, self.operand(bits - zeros, depth))
            }
            9 => {
                let operator = *[ShiftLeft, ShiftRight].choose(self.rng).unwrap();
                let amount = *[1, 3, 6, 8, 66].choose(self.rng).unwrap();
                Expr::Arithmetic(self.operand(bits, depth), operator, self.operand(amount, depth))
            }
            10 if bits == 1 => {
                let reductions = [Reduction::All, Reduction::Any, Reduction::Parity];
                let (reduction, bits) = (*reductions.choose(self.rng).unwrap(), width(self.rng));
                Expr::Reduce(reduction, self.operand(bits, depth))
            }
            11..=13 if bits == 1 => {
                let relations =
                    [Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, Both, Either];
                let relation = *relations.choose(self.rng).unwrap();
                let bits = if matches!(relation, Both | Either) { 1 } else { width(self.rng) };
                Expr::Test(self.operand(bits, depth), relation, self.operand(bits, depth))
            }
            _ => {
                let operator = *[Add, Subtract, And, Or, Xor].choose(self.rng).unwrap();
                Expr::Arithmetic(self.operand(bits, depth), operator, self.operand(bits, depth))
            }
        }
    }
}
