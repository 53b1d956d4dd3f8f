//! The writer's own tree, in which every operand has the width that its operator needs.

use std::ops::Range;

use super::scope::NetId;
use crate::hdl::Word;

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

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Literal(Word),
    Read(Bits),
    Not(Box<Expr>),
    /// `&`, `|` or `^` over all the bits.
    Reduce(&'static str, Box<Expr>),
    /// An operator whose result is as wide as its left operand.
    Arithmetic(Box<Expr>, &'static str, Box<Expr>),
    /// An operator whose result is one bit.
    Test(Box<Expr>, &'static str, Box<Expr>),
    /// This many zeros, above a value.
    Extend(usize, Box<Expr>),
    /// One bit, this many times.
    Repeat(usize, Box<Expr>),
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

    /// Verilog for the expression. Mixed operators are always in parentheses, so the precedence
    /// of Verilog, which is not Rust's, never decides.
    pub fn to_verilog(&self, name: &impl Fn(Bits) -> String) -> String {
        let grouped = |operand: &Expr| format!("({})", operand.to_verilog(name));
        let operand = |operand: &Expr| match operand {
            Expr::Literal(_)
            | Expr::Read(_)
            | Expr::Not(_)
            | Expr::Extend(..)
            | Expr::Repeat(..) => operand.to_verilog(name),
            _ => grouped(operand),
        };
        let primary = |value: &Expr| match value {
            Expr::Not(_) => grouped(value),
            _ => operand(value),
        };
        match self {
            Expr::Literal(value) if value.width() > 1 && (value.width() < 16 || *value < 10) => {
                format!("{}'d{}", value.width(), value.index())
            }
            Expr::Literal(value) => value.to_string(),
            Expr::Read(bits) => name(*bits),
            Expr::Not(value) if value.width() == 1 => format!("!{}", primary(value)),
            Expr::Not(value) => format!("~{}", primary(value)),
            Expr::Reduce(operator, value) => format!("{operator}{}", primary(value)),
            Expr::Arithmetic(left, operator, right) | Expr::Test(left, operator, right) => {
                let chains = matches!(*operator, "&&" | "||" | "&" | "|" | "^" | "+");
                let left = match &**left {
                    Expr::Arithmetic(_, inner, _) | Expr::Test(_, inner, _)
                        if chains && inner == operator =>
                    {
                        left.to_verilog(name)
                    }
                    other => operand(other),
                };
                format!("{left} {operator} {}", operand(right))
            }
            Expr::Extend(zeros, value) => format!("{{{zeros}'d0, {}}}", value.to_verilog(name)),
            Expr::Repeat(count, bit) => format!("{{{count}{{{}}}}}", bit.to_verilog(name)),
            Expr::Choose(parts) => {
                let [test, then, otherwise] = &**parts;
                let otherwise = match otherwise {
                    Expr::Choose(_) => otherwise.to_verilog(name),
                    _ => operand(otherwise),
                };
                format!("{} ? {} : {otherwise}", operand(test), operand(then))
            }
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
