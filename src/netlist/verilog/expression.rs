//! An expression as Verilog.

use crate::netlist::expr::{Bits, Expr, Operator, Reduction, Relation};

impl Expr {
    fn symbol(&self) -> &'static str {
        match self {
            Expr::Reduce(Reduction::All, _) | Expr::Arithmetic(_, Operator::And, _) => "&",
            Expr::Reduce(Reduction::Any, _) | Expr::Arithmetic(_, Operator::Or, _) => "|",
            Expr::Reduce(Reduction::Parity, _) | Expr::Arithmetic(_, Operator::Xor, _) => "^",
            Expr::Arithmetic(_, Operator::Add, _) => "+",
            Expr::Arithmetic(_, Operator::Subtract, _) => "-",
            Expr::Arithmetic(_, Operator::ShiftLeft, _) => "<<",
            Expr::Arithmetic(_, Operator::ShiftRight, _) => ">>",
            Expr::Test(_, Relation::Equal, _) => "==",
            Expr::Test(_, Relation::NotEqual, _) => "!=",
            Expr::Test(_, Relation::Less, _) => "<",
            Expr::Test(_, Relation::LessOrEqual, _) => "<=",
            Expr::Test(_, Relation::Greater, _) => ">",
            Expr::Test(_, Relation::GreaterOrEqual, _) => ">=",
            Expr::Test(_, Relation::Both, _) => "&&",
            Expr::Test(_, Relation::Either, _) => "||",
            _ => "",
        }
    }

    /// Verilog for the expression. Mixed operators are always in parentheses, so the precedence
    /// of Verilog, which is not Rust's, never decides.
    pub(super) fn to_verilog(&self, name: &impl Fn(Bits) -> String) -> String {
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
            Expr::Reduce(_, value) => format!("{}{}", self.symbol(), primary(value)),
            Expr::Arithmetic(left, _, right) | Expr::Test(left, _, right) => {
                let chains = matches!(self.symbol(), "&&" | "||" | "&" | "|" | "^" | "+")
                    && matches!(**left, Expr::Arithmetic(..) | Expr::Test(..))
                    && left.symbol() == self.symbol();
                let left = if chains { left.to_verilog(name) } else { operand(left) };
                format!("{left} {} {}", self.symbol(), operand(right))
            }
            Expr::Extend(zeros, value) => format!("{{{zeros}'d0, {}}}", value.to_verilog(name)),
            Expr::Repeat(1, bit) => operand(bit),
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
