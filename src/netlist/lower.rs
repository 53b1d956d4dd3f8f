//! From rust-hdl's tree to ours: unrolls loops, folds what is fixed, and settles every width.

use std::collections::HashMap;

use rust_hdl::core::ast::{
    VerilogBlockOrConditional as Else, VerilogExpression as Source, VerilogLink, VerilogLiteral,
    VerilogOp as Op, VerilogOpUnary as Unary, VerilogStatement,
};

use super::expr::{Bits, Expr, NetId, Operator, Reduction, Relation, Statement};
use super::fault::Fault;
use super::path::{self, Resolved};
use super::symbols::Symbols;
use crate::hdl::Word;
use crate::hdl::field::Parameter;

#[derive(Default)]
pub struct Lowered {
    pub statements: Vec<Statement>,
    /// By their paths, the signals and streams that do not take their block's clock, or its reset.
    pub clocks: HashMap<String, NetId>,
    pub resets: HashMap<String, Expr>,
}

pub fn lower(code: &[VerilogStatement], symbols: &Symbols) -> Result<Lowered, Fault> {
    let mut lowering =
        Lowering { symbols, indices: Vec::new(), branches: 0, lowered: Lowered::default() };
    let statements = lowering.block(code)?;
    Ok(Lowered { statements, ..lowering.lowered })
}

/// A number is known while elaborating and has no width until it meets a signal.
enum Value {
    Number(usize),
    Sized(Expr),
}

impl Value {
    fn width(&self) -> usize {
        match self {
            Value::Number(number) => Word::from(*number).width(),
            Value::Sized(value) => value.width(),
        }
    }

    fn truth(value: bool) -> Value {
        Value::Sized(Expr::Literal(value.into()))
    }

    fn fixed_truth(&self) -> Option<bool> {
        match self {
            Value::Sized(Expr::Literal(value)) if value.width() == 1 => Some(value.any()),
            _ => None,
        }
    }

    /// Extends with zeros. Dropping bits takes an explicit slice.
    fn widened(self, width: usize, at: &dyn std::fmt::Debug) -> Result<Expr, Fault> {
        let found = self.width();
        match self {
            _ if found > width => {
                Err(Fault::Width { at: format!("{at:?}"), found, expected: width })
            }
            Value::Number(number) => Ok(Expr::Literal(Word::new(width, number as u64))),
            Value::Sized(value) if found == width => Ok(value),
            Value::Sized(_) if found == 0 => Ok(Expr::Literal(Word::zero(width))),
            Value::Sized(value) => Ok(Expr::Extend(width - found, Box::new(value))),
        }
    }
}

struct Lowering<'a> {
    symbols: &'a Symbols,
    indices: Vec<(String, usize)>,
    /// How many branches on signals enclose the present statement.
    branches: usize,
    lowered: Lowered,
}

fn unsupported<T>(what: impl std::fmt::Debug) -> Result<T, Fault> {
    Err(Fault::Unsupported(format!("{what:?}")))
}

/// The text of `comment!("…")`, which rust-hdl passes on with some of its spelling.
fn comment_text(invocation: &str) -> String {
    let text = invocation.trim_start_matches("comment").trim_start_matches(['!', '(', ' ', '\n']);
    text.trim_start_matches('"').trim_end_matches([')', '\n']).trim_end_matches('"').to_owned()
}

fn literal(source: &VerilogLiteral) -> Result<Value, Fault> {
    let text = format!("{source:x}");
    match text.split_once("'h").map(|(width, digits)| (width, usize::from_str_radix(digits, 16))) {
        Some(("1", Ok(value))) => Ok(Value::truth(value == 1)),
        Some((_, Ok(value))) => Ok(Value::Number(value)),
        _ => unsupported(text),
    }
}

impl Lowering<'_> {
    fn block(&mut self, code: &[VerilogStatement]) -> Result<Vec<Statement>, Fault> {
        let mut lowered = Vec::new();
        for statement in code {
            lowered.extend(self.statement(statement)?);
        }
        Ok(lowered)
    }

    fn branch(&mut self, code: &[VerilogStatement]) -> Result<Vec<Statement>, Fault> {
        self.branches += 1;
        let lowered = self.block(code);
        self.branches -= 1;
        lowered
    }

    fn statement(&mut self, statement: &VerilogStatement) -> Result<Vec<Statement>, Fault> {
        match statement {
            VerilogStatement::Assignment(Source::Signal(target), value) => {
                Ok(self.assignment(target, value)?.into_iter().collect())
            }
            VerilogStatement::If(branch) => {
                let otherwise = match &branch.otherwise {
                    Else::Block(block) => block.as_slice(),
                    Else::Conditional(next) => std::slice::from_ref(&**next),
                    Else::None => &[],
                };
                let test = self.value(&branch.test)?;
                Ok(match test.fixed_truth() {
                    Some(true) => self.block(&branch.then)?,
                    Some(false) => self.block(otherwise)?,
                    None => {
                        let test = test.widened(1, &branch.test)?;
                        vec![Statement::If(
                            test,
                            self.branch(&branch.then)?,
                            self.branch(otherwise)?,
                        )]
                    }
                })
            }
            VerilogStatement::Loop(repeat) => {
                let mut unrolled = Vec::new();
                for index in repeat.from.as_usize()..repeat.to.as_usize() {
                    self.indices.push((repeat.index.clone(), index));
                    unrolled.extend(self.block(&repeat.block)?);
                    self.indices.pop();
                }
                Ok(unrolled)
            }
            VerilogStatement::Comment(text) => Ok(vec![Statement::Comment(comment_text(text))]),
            VerilogStatement::Link(links) => {
                links.iter().filter_map(|link| self.link(link).transpose()).collect()
            }
            VerilogStatement::Macro(block) => self.block(block),
            other => unsupported(other),
        }
    }

    fn resolve(&self, text: &str) -> Result<Resolved, Fault> {
        path::resolve(text, self.symbols, &self.indices)
    }

    fn assignment(&mut self, target: &str, source: &Source) -> Result<Option<Statement>, Fault> {
        let refusal = || Fault::NotAssignable(target.to_owned());
        match (self.resolve(target)?, self.value(source)?) {
            (Resolved::Spare, _) => {}
            (Resolved::ClockOf(path), Value::Sized(Expr::Read(clock))) if self.branches == 0 => {
                self.lowered.clocks.insert(path, clock.net);
            }
            (Resolved::ResetOf(path), value)
                if self.branches == 0 && self.symbols.is_cleared(&path) =>
            {
                let reset = value.widened(1, &target)?;
                self.lowered.resets.insert(path, reset.clone());
                // It is used later, so the check must see that Rust reads it here.
                return Ok(Some(Statement::If(reset, Vec::new(), Vec::new())));
            }
            (Resolved::Bits(bits), value) => {
                let bits =
                    Bits { net: self.symbols.assigned(bits.net).ok_or_else(refusal)?, ..bits };
                let value = value.widened(bits.width, &target)?;
                return Ok((bits.width > 0).then_some(Statement::Assign(bits, value)));
            }
            _ => return Err(refusal()),
        }
        Ok(None)
    }

    /// One member of two streams that are joined, if both have it.
    fn link(&mut self, link: &VerilogLink) -> Result<Option<Statement>, Fault> {
        let (member, from, to) = match link {
            VerilogLink::Forward(ends) => (&ends.my_name, &ends.owner_name, &ends.other_name),
            VerilogLink::Backward(ends) => (&ends.my_name, &ends.other_name, &ends.owner_name),
            VerilogLink::Bidirectional(_) => return unsupported(link),
        };
        for stream in [from, to] {
            self.resolve(&format!("{stream}$valid"))?;
        }
        let [from, to] = [from, to].map(|stream| format!("{stream}${member}"));
        if self.resolve(&from).is_err() || self.resolve(&to).is_err() {
            return Ok(None);
        }
        self.assignment(&to, &Source::Signal(from))
    }

    fn value(&self, source: &Source) -> Result<Value, Fault> {
        match source {
            Source::Signal(text) => self.read(text),
            Source::Literal(value) => literal(value),
            Source::Paren(inner) => self.value(inner),
            Source::Unary(operator, operand) => unary(operator, self.value(operand)?),
            Source::Binary(left, operator, right) => self.binary(source, left, operator, right),
            Source::Index(base, index) => self.bit(base, index),
            other => unsupported(other),
        }
    }

    fn read(&self, text: &str) -> Result<Value, Fault> {
        match self.resolve(text)? {
            Resolved::Parameter(Parameter::Number(number)) => Ok(Value::Number(number)),
            Resolved::Parameter(Parameter::Choice(choice)) => Ok(Value::truth(choice)),
            Resolved::Bits(bits) => Ok(Value::Sized(Expr::Read(bits))),
            _ => unsupported(text),
        }
    }

    fn bit(&self, base: &Source, low: &Source) -> Result<Value, Fault> {
        let (Value::Sized(Expr::Read(bits)), Value::Number(low)) =
            (self.value(base)?, self.value(low)?)
        else {
            return unsupported(("a computed slice of", base));
        };
        let bits = bits.part(low, low + 1).ok_or(Fault::OutOfRange(format!("{base:?}")))?;
        Ok(Value::Sized(Expr::Read(bits)))
    }

    fn binary(
        &self,
        whole: &Source,
        left: &Source,
        operator: &Op,
        right: &Source,
    ) -> Result<Value, Fault> {
        let left = self.value(left)?;
        if let Op::LogicalAnd | Op::LogicalOr = operator {
            // As in Rust, the right side is not looked at once the left decides.
            let decisive = matches!(operator, Op::LogicalOr);
            if left.fixed_truth() == Some(decisive) {
                return Ok(left);
            }
            let right = self.value(right)?;
            return Ok(match (left.fixed_truth(), right.fixed_truth()) {
                (Some(_), _) => right,
                (_, Some(fixed)) if fixed == decisive => right,
                (_, Some(_)) => left,
                _ => Value::Sized(Expr::Test(
                    left.widened(1, whole)?.into(),
                    if decisive { Relation::Either } else { Relation::Both },
                    right.widened(1, whole)?.into(),
                )),
            });
        }
        let right = self.value(right)?;
        match operator {
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => compare(left, operator, right),
            _ => arithmetic(whole, left, operator, right),
        }
    }
}

fn unary(operator: &Unary, operand: Value) -> Result<Value, Fault> {
    let Value::Sized(operand) = operand else { return unsupported((operator, "of a number")) };
    let reduction = match (operator, operand) {
        (Unary::Not, Expr::Literal(value)) => Expr::Literal(!value),
        (Unary::Not, value) => Expr::Not(value.into()),
        (Unary::Neg, _) => return unsupported(operator),
        (_, value) if value.width() == 0 => Expr::Literal(matches!(operator, Unary::All).into()),
        (_, value) if value.width() == 1 => value,
        (Unary::All, value) => Expr::Reduce(Reduction::All, value.into()),
        (Unary::Any, value) => Expr::Reduce(Reduction::Any, value.into()),
        (Unary::Xor, value) => Expr::Reduce(Reduction::Parity, value.into()),
    };
    Ok(Value::Sized(reduction))
}

fn compare(left: Value, operator: &Op, right: Value) -> Result<Value, Fault> {
    let (symbol, holds): (_, fn(&Word, &Word) -> bool) = match operator {
        Op::Eq => (Relation::Equal, Word::eq),
        Op::Ne => (Relation::NotEqual, Word::ne),
        Op::Lt => (Relation::Less, Word::lt),
        Op::Le => (Relation::LessOrEqual, Word::le),
        Op::Gt => (Relation::Greater, Word::gt),
        _ => (Relation::GreaterOrEqual, Word::ge),
    };
    let bounds = |value: &Value| match value {
        Value::Number(number) => (Word::from(*number), Word::from(*number)),
        Value::Sized(value) => (Word::default(), Word::ones(value.width())),
    };
    // Lint tools object to a comparison that the widths alone decide.
    let ((left_min, left_max), (right_min, right_max)) = (bounds(&left), bounds(&right));
    let verdict = holds(&left_min, &right_max);
    let is_decided = match operator {
        Op::Eq | Op::Ne => {
            let both_fixed = left_min == left_max && right_min == right_max;
            both_fixed || left_max < right_min || right_max < left_min
        }
        _ => verdict == holds(&left_max, &right_min),
    };
    if is_decided {
        return Ok(Value::truth(verdict));
    }
    let width = left.width().max(right.width());
    let (left, right) = (left.widened(width, operator)?, right.widened(width, operator)?);
    Ok(Value::Sized(Expr::Test(left.into(), symbol, right.into())))
}

fn arithmetic(whole: &Source, left: Value, operator: &Op, right: Value) -> Result<Value, Fault> {
    let (symbol, fold): (_, fn(usize, usize) -> Option<usize>) = match operator {
        Op::Add => (Operator::Add, usize::checked_add),
        Op::Sub => (Operator::Subtract, usize::checked_sub),
        // Of signals, only a word times a bit is allowed.
        Op::Mul => (Operator::And, usize::checked_mul),
        Op::BitAnd => (Operator::And, |a, b| Some(a & b)),
        Op::BitOr => (Operator::Or, |a, b| Some(a | b)),
        Op::BitXor => (Operator::Xor, |a, b| Some(a ^ b)),
        Op::Shl => (Operator::ShiftLeft, |a, b| a.checked_shl(b as u32)),
        _ => (Operator::ShiftRight, |a, b| a.checked_shr(b as u32)),
    };
    let is_shift = matches!(operator, Op::Shl | Op::Shr);
    let is_bitwise = matches!(operator, Op::BitAnd | Op::BitOr | Op::BitXor);
    let (left_width, right_width) = match (&left, &right) {
        (Value::Number(a), Value::Number(b)) => {
            return fold(*a, *b).map(Value::Number).ok_or(Fault::OutOfRange(format!("{whole:?}")));
        }
        (Value::Sized(_), _)
            if matches!(operator, Op::Mul) && right.fixed_truth() == Some(true) =>
        {
            return Ok(left);
        }
        (Value::Sized(word), Value::Sized(bit))
            if matches!(operator, Op::Mul) && bit.width() == 1 =>
        {
            let mask = Expr::Repeat(word.width(), bit.clone().into());
            return Ok(Value::Sized(Expr::Arithmetic(word.clone().into(), symbol, mask.into())));
        }
        // rust-hdl's product is wider than its operands, and a shifted number has no width.
        _ if matches!(operator, Op::Mul) => return unsupported(whole),
        (Value::Number(_), _) if is_shift => return unsupported(whole),
        _ if is_shift => (left.width(), right.width().max(1)),
        (_, Value::Number(0)) if !matches!(operator, Op::BitAnd) => return Ok(left),
        (Value::Sized(sized), Value::Number(_)) | (Value::Number(_), Value::Sized(sized)) => {
            (sized.width(), sized.width())
        }
        _ if is_bitwise && left.width() != right.width() => {
            let (found, expected) = (right.width(), left.width());
            return Err(Fault::Width { at: format!("{whole:?}"), found, expected });
        }
        _ => (left.width().max(right.width()), left.width().max(right.width())),
    };
    let (left, right) = (left.widened(left_width, whole)?, right.widened(right_width, whole)?);
    Ok(Value::Sized(Expr::Arithmetic(left.into(), symbol, right.into())))
}
