//! The netlist's statements and expressions, in which every operand has the width that its operator needs.

use std::ops::Range;

use crate::hdl::Word;

/// A place in a module's list of nets.
pub type NetId = usize;

/// A run of bits of one net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits {
    pub net: NetId,
    pub low: usize,
    pub width: usize,
}

impl Bits {
    pub fn range(self) -> Range<usize> {
        self.low..self.low + self.width
    }

    pub fn part(self, start: usize, end: usize) -> Option<Bits> {
        (start <= end && end <= self.width).then(|| Bits {
            net: self.net,
            low: self.low + start,
            width: end - start,
        })
    }
}

/// Its result is as wide as its left operand, and so is its right one, except in a shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

/// Its result is one bit, and its operands are equally wide. Those of the last two are single bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Both,
    Either,
}

/// One bit from all the bits of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reduction {
    All,
    Any,
    Parity,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Literal(Word),
    Read(Bits),
    Not(Box<Expr>),
    Reduce(Reduction, Box<Expr>),
    Arithmetic(Box<Expr>, Operator, Box<Expr>),
    Test(Box<Expr>, Relation, Box<Expr>),
    /// This many zeros, above a value.
    Extend(usize, Box<Expr>),
    /// One bit, this many times.
    Repeat(usize, Box<Expr>),
    /// A bit, the value if it is 1, and the value if it is 0.
    Choose(Box<[Expr; 3]>),
}

impl Expr {
    pub fn width(&self) -> usize {
        match self {
            Expr::Literal(value) => value.width(),
            Expr::Read(bits) => bits.width,
            Expr::Not(value) | Expr::Arithmetic(value, ..) => value.width(),
            Expr::Reduce(..) | Expr::Test(..) => 1,
            Expr::Extend(zeros, value) => zeros + value.width(),
            Expr::Repeat(count, _) => *count,
            Expr::Choose(parts) => parts[1].width(),
        }
    }

    pub fn each_read(&self, visit: &mut impl FnMut(Bits)) {
        match self {
            Expr::Literal(_) => {}
            Expr::Read(bits) => visit(*bits),
            Expr::Not(value)
            | Expr::Reduce(_, value)
            | Expr::Extend(_, value)
            | Expr::Repeat(_, value) => {
                value.each_read(visit);
            }
            Expr::Arithmetic(left, _, right) | Expr::Test(left, _, right) => {
                left.each_read(visit);
                right.each_read(visit);
            }
            Expr::Choose(parts) => parts.iter().for_each(|part| part.each_read(visit)),
        }
    }

    fn renumber(&mut self, new_id: &[NetId]) {
        match self {
            Expr::Literal(_) => {}
            Expr::Read(bits) => bits.net = new_id[bits.net],
            Expr::Not(value)
            | Expr::Reduce(_, value)
            | Expr::Extend(_, value)
            | Expr::Repeat(_, value) => value.renumber(new_id),
            Expr::Arithmetic(left, _, right) | Expr::Test(left, _, right) => {
                left.renumber(new_id);
                right.renumber(new_id);
            }
            Expr::Choose(parts) => parts.iter_mut().for_each(|part| part.renumber(new_id)),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Bits, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Comment(String),
}

impl Statement {
    /// Visits every assignment, in order.
    pub fn each_assignment(&self, visit: &mut impl FnMut(Bits, &Expr)) {
        match self {
            Statement::Assign(target, value) => visit(*target, value),
            Statement::If(_, then, otherwise) => {
                then.iter().chain(otherwise).for_each(|inner| inner.each_assignment(visit));
            }
            Statement::Comment(_) => {}
        }
    }

    pub fn each_read(&self, visit: &mut impl FnMut(Bits)) {
        match self {
            Statement::Assign(_, value) => value.each_read(visit),
            Statement::If(test, then, otherwise) => {
                test.each_read(visit);
                then.iter().chain(otherwise).for_each(|inner| inner.each_read(visit));
            }
            Statement::Comment(_) => {}
        }
    }

    pub(super) fn renumber(&mut self, new_id: &[NetId]) {
        match self {
            Statement::Assign(target, value) => {
                target.net = new_id[target.net];
                value.renumber(new_id);
            }
            Statement::If(test, then, otherwise) => {
                test.renumber(new_id);
                then.iter_mut().chain(otherwise).for_each(|inner| inner.renumber(new_id));
            }
            Statement::Comment(_) => {}
        }
    }
}

/// The statements that assign the chosen nets, each with the comment that stands just before it.
pub fn project<'a>(
    statements: impl IntoIterator<Item = &'a Statement>,
    is_chosen: &impl Fn(NetId) -> bool,
) -> Vec<Statement> {
    let mut kept = Vec::new();
    let mut comments = Vec::new();
    for statement in statements {
        let projected = match statement {
            Statement::Comment(_) => {
                comments.push(statement.clone());
                continue;
            }
            Statement::Assign(target, _) => is_chosen(target.net).then(|| statement.clone()),
            Statement::If(test, then, otherwise) => {
                let (then, otherwise) = (project(then, is_chosen), project(otherwise, is_chosen));
                (!then.is_empty() || !otherwise.is_empty())
                    .then(|| Statement::If(test.clone(), then, otherwise))
            }
        };
        if let Some(projected) = projected {
            kept.append(&mut comments);
            kept.push(projected);
        }
        comments.clear();
    }
    kept
}
