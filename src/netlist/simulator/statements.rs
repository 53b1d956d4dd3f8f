//! From a module's statements, which run in order, to cells.

use std::collections::BTreeMap;
use std::ops::Range;

use super::circuit::{Circuit, Function, Wire};
use crate::netlist::expr::{Expr, NetId, Operator, Reduction, Relation, Statement};
use crate::netlist::module::{Kind, Net};

/// Gives what the statements leave in each net that they assign. `wires` has each net's own.
pub fn run(
    circuit: &mut Circuit,
    statements: &[Statement],
    nets: &[Net],
    wires: &[Range<usize>],
) -> BTreeMap<NetId, Vec<Wire>> {
    let mut run = Run { circuit, nets, wires, values: BTreeMap::new(), overwritten: Vec::new() };
    run.block(statements);
    run.values
}

struct Run<'a> {
    circuit: &'a mut Circuit,
    nets: &'a [Net],
    wires: &'a [Range<usize>],
    values: BTreeMap<NetId, Vec<Wire>>,
    /// Each bit that was assigned, with what it had before, so that a branch can be undone.
    overwritten: Vec<(NetId, usize, Wire)>,
}

/// By net and by bit.
type Changes = BTreeMap<NetId, BTreeMap<usize, Wire>>;

fn inverse(bits: &[Wire]) -> Vec<Wire> {
    bits.iter().map(|&bit| !bit).collect()
}

impl Run<'_> {
    /// Until a net is assigned it has its own wires, so a register holds.
    fn value(&mut self, net: NetId) -> &mut Vec<Wire> {
        self.values.entry(net).or_insert_with(|| self.wires[net].clone().map(Wire::at).collect())
    }

    fn assign(&mut self, net: NetId, bit: usize, wire: Wire) {
        let before = std::mem::replace(&mut self.value(net)[bit], wire);
        self.overwritten.push((net, bit, before));
    }

    fn block(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(target, value) => {
                    let value = self.expression(value, target.low);
                    target
                        .range()
                        .zip(value)
                        .for_each(|(bit, wire)| self.assign(target.net, bit, wire));
                }
                Statement::If(test, then, otherwise) => {
                    let test = self.expression(test, 0)[0];
                    let branches = [then, otherwise].map(|branch| self.changes_of(branch));
                    self.merge(test, &branches);
                }
                Statement::Comment(_) => {}
            }
        }
    }

    /// Runs a branch and undoes it.
    fn changes_of(&mut self, branch: &[Statement]) -> Changes {
        let start = self.overwritten.len();
        self.block(branch);
        let mut changes = Changes::new();
        for (net, bit, before) in self.overwritten.split_off(start).into_iter().rev() {
            let after = std::mem::replace(&mut self.value(net)[bit], before);
            changes.entry(net).or_default().entry(bit).or_insert(after);
        }
        changes
    }

    fn merge(&mut self, test: Wire, branches: &[Changes; 2]) {
        let mut spans: BTreeMap<NetId, Range<usize>> = BTreeMap::new();
        for (&net, bits) in branches.iter().flatten() {
            for &bit in bits.keys() {
                let span = spans.entry(net).or_insert(bit..bit);
                *span = span.start.min(bit)..span.end.max(bit + 1);
            }
        }
        for (net, span) in spans {
            let [then, otherwise] = branches.each_ref().map(|changes| {
                let mut value = self.value(net)[span.clone()].to_vec();
                for (bit, &wire) in changes.get(&net).into_iter().flatten() {
                    value[bit - span.start] = wire;
                }
                value
            });
            let chosen = self.choose(test, then, otherwise, span.start);
            span.zip(chosen).for_each(|(bit, wire)| self.assign(net, bit, wire));
        }
    }

    /// A bit that is the same either way does not depend on the test.
    fn choose(
        &mut self,
        test: Wire,
        then: Vec<Wire>,
        otherwise: Vec<Wire>,
        place: usize,
    ) -> Vec<Wire> {
        match test {
            Wire::ONE => return then,
            Wire::ZERO => return otherwise,
            _ => {}
        }
        let operands = vec![then.clone(), otherwise.clone(), vec![test]];
        let chosen = self.circuit.cell(Function::Choose, operands, then.len(), place);
        (0..then.len())
            .map(|bit| if then[bit] == otherwise[bit] { then[bit] } else { chosen[bit] })
            .collect()
    }

    /// `place` is as in a cell.
    fn expression(&mut self, expression: &Expr, place: usize) -> Vec<Wire> {
        match expression {
            Expr::Literal(value) => Wire::constant(value),
            Expr::Read(bits) => match (&self.nets[bits.net].kind, self.values.get(&bits.net)) {
                (Kind::Constant(value), _) => Wire::constant(&value.slice(bits.range())),
                (Kind::Register { .. }, _) | (_, None) => {
                    bits.range().map(|bit| Wire::at(self.wires[bits.net].start + bit)).collect()
                }
                (_, Some(value)) => value[bits.range()].to_vec(),
            },
            Expr::Not(value) => inverse(&self.expression(value, place)),
            Expr::Reduce(reduction, value) => {
                let bits = self.expression(value, 0);
                vec![match reduction {
                    Reduction::Any => self.any(bits),
                    Reduction::All => !self.any(inverse(&bits)),
                    Reduction::Parity => self.circuit.cell(Function::Sums, vec![bits], 1, 0)[0],
                }]
            }
            Expr::Arithmetic(left, operator, right) => {
                let (left, right) = (self.expression(left, place), self.expression(right, place));
                self.arithmetic(left, *operator, right, place)
            }
            Expr::Test(left, relation, right) => {
                let (left, right) = (self.expression(left, place), self.expression(right, place));
                vec![self.test(left, *relation, right, place)]
            }
            Expr::Extend(zeros, value) => {
                [self.expression(value, place), vec![Wire::ZERO; *zeros]].concat()
            }
            Expr::Repeat(count, bit) => self.expression(bit, 0).repeat(*count),
            Expr::Choose(parts) => {
                let [test, then, otherwise] =
                    parts.each_ref().map(|part| self.expression(part, place));
                self.choose(test[0], then, otherwise, place)
            }
        }
    }

    fn any(&mut self, bits: Vec<Wire>) -> Wire {
        self.circuit.cell(Function::Any, vec![bits], 1, 0)[0]
    }

    fn arithmetic(
        &mut self,
        left: Vec<Wire>,
        operator: Operator,
        right: Vec<Wire>,
        place: usize,
    ) -> Vec<Wire> {
        let width = left.len();
        let mut cell =
            |function, left, right| self.circuit.cell(function, vec![left, right], width, place);
        match operator {
            Operator::And => cell(Function::And, left, right),
            Operator::Or => inverse(&cell(Function::And, inverse(&left), inverse(&right))),
            Operator::Xor => cell(Function::Xor, left, right),
            Operator::Add => cell(Function::Add, left, right),
            Operator::Subtract => inverse(&cell(Function::Add, inverse(&left), right)),
            Operator::ShiftLeft => self.shift(left, &right, usize::checked_sub),
            Operator::ShiftRight => self.shift(left, &right, usize::checked_add),
        }
    }

    fn test(
        &mut self,
        left: Vec<Wire>,
        relation: Relation,
        right: Vec<Wire>,
        place: usize,
    ) -> Wire {
        match relation {
            Relation::Both => self.arithmetic(left, Operator::And, right, place)[0],
            Relation::Either => self.arithmetic(left, Operator::Or, right, place)[0],
            Relation::NotEqual => {
                let differences = self.arithmetic(left, Operator::Xor, right, 0);
                self.any(differences)
            }
            Relation::Less => {
                // Only then does `!left + right` carry.
                let carry = left.len();
                let [left, right] =
                    [inverse(&left), right].map(|bits| [bits, vec![Wire::ZERO]].concat());
                self.arithmetic(left, Operator::Add, right, 0)[carry]
            }
            Relation::Equal => !self.test(left, Relation::NotEqual, right, place),
            Relation::Greater => self.test(right, Relation::Less, left, place),
            Relation::LessOrEqual => !self.test(right, Relation::Less, left, place),
            Relation::GreaterOrEqual => !self.test(left, Relation::Less, right, place),
        }
    }

    /// A barrel shifter. `source` gives the bit that a bit takes, for a distance.
    fn shift(
        &mut self,
        mut bits: Vec<Wire>,
        amount: &[Wire],
        source: fn(usize, usize) -> Option<usize>,
    ) -> Vec<Wire> {
        for (power, &shifts) in (0..).zip(amount) {
            let taken = |bit| bits.get(source(bit, 1usize.checked_shl(power)?)?).copied();
            let shifted = (0..bits.len()).map(|bit| taken(bit).unwrap_or(Wire::ZERO)).collect();
            bits = self.choose(shifts, shifted, bits, 0);
        }
        bits
    }
}
