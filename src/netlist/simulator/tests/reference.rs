//! What a module's statements mean, worked out the obvious way.

use crate::hdl::node::Node;
use crate::hdl::{Word, power_up_value};
use crate::netlist::expr::{Bits, Expr, Operator, Reduction, Relation, Statement};
use crate::netlist::module::{Body, Kind, Module, Net, Place};

/// A module whose instances are tables and matrices.
pub struct Reference<'a> {
    module: &'a Module,
    /// By net.
    pub values: Vec<Word>,
    next_values: Vec<Word>,
}

impl<'a> Reference<'a> {
    pub fn new(module: &'a Module) -> Self {
        let first_value = |net: &Net| match &net.kind {
            Kind::Constant(value) => value.clone(),
            _ => power_up_value(net.width),
        };
        let values = Vec::from_iter(module.nets.iter().map(first_value));
        Self { module, next_values: values.clone(), values }
    }

    pub fn settle(&mut self) {
        let Body::Logic(statements) = &self.module.body else { unreachable!() };
        self.next_values.clone_from(&self.values);
        self.run(statements);
    }

    pub fn clock(&mut self) {
        for (id, _) in self.module.nets.iter().enumerate().filter(|(_, net)| net.is_register()) {
            self.values[id] = self.next_values[id].clone();
        }
    }

    fn run(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(target, value) => self.assign(*target, &self.value(value)),
                Statement::If(test, then, _) if self.value(test).any() => self.run(then),
                Statement::If(_, _, otherwise) => self.run(otherwise),
                Statement::Comment(_) => {}
            }
        }
    }

    fn assign(&mut self, target: Bits, value: &Word) {
        let net = &self.module.nets[target.net];
        let values = if net.is_register() { &mut self.next_values } else { &mut self.values };
        values[target.net].set_slice(target.range(), value);
        if let Place::Pin { instance, .. } = net.place {
            values[target.net + 1] = match &self.module.instances[instance].module.body {
                Body::Node(Node::XorMatrix(matrix)) => matrix.times(value),
                Body::Node(Node::Lookup(table)) => {
                    Word::new(table.width, table.entries[value.index()])
                }
                _ => unreachable!(),
            };
        }
    }

    fn value(&self, expression: &Expr) -> Word {
        match expression {
            Expr::Literal(value) => value.clone(),
            Expr::Read(bits) => self.values[bits.net].slice(bits.range()),
            Expr::Not(value) => !self.value(value),
            Expr::Reduce(Reduction::All, value) => self.value(value).all().into(),
            Expr::Reduce(Reduction::Any, value) => self.value(value).any().into(),
            Expr::Reduce(Reduction::Parity, value) => self.value(value).xor().into(),
            Expr::Arithmetic(a, operator, b) => arithmetic(self.value(a), *operator, self.value(b)),
            Expr::Test(a, relation, b) => holds(&self.value(a), *relation, &self.value(b)).into(),
            Expr::Extend(_, value) => self.value(value).resized(expression.width()),
            Expr::Repeat(count, bit) => Word::ones(*count) * self.value(bit).any(),
            Expr::Choose(parts) => {
                self.value(&parts[if self.value(&parts[0]).any() { 1 } else { 2 }])
            }
        }
    }
}

fn arithmetic(a: Word, operator: Operator, b: Word) -> Word {
    let width = a.width();
    let distance = if b < width { b.index() } else { width };
    match operator {
        Operator::Add => a + b,
        Operator::Subtract => a - b,
        Operator::And => a & b,
        Operator::Or => a | b,
        Operator::Xor => a ^ b,
        Operator::ShiftLeft => Word::concat([&Word::zero(distance), &a]).resized(width),
        Operator::ShiftRight => a.slice(distance..distance + width),
    }
}

fn holds(a: &Word, relation: Relation, b: &Word) -> bool {
    match relation {
        Relation::Equal => a == b,
        Relation::NotEqual => a != b,
        Relation::Less => a < b,
        Relation::LessOrEqual => a <= b,
        Relation::Greater => a > b,
        Relation::GreaterOrEqual => a >= b,
        Relation::Both => a.any() && b.any(),
        Relation::Either => a.any() || b.any(),
    }
}
