//! Tells the constants that are counts, which read best in decimal, from bit patterns.

use std::collections::HashSet;

use crate::netlist::expr::{Expr, NetId, Operator, Relation, Statement};

/// The nets that are added, subtracted or ordered, and those that are compared with or assigned to one.
pub fn counts(statements: &[Statement]) -> HashSet<NetId> {
    let mut found = Found::default();
    statements.iter().for_each(|statement| found.statement(statement));
    let partners = found.pairs.iter().filter(|(net, _)| found.numbers.contains(net));
    partners.map(|(_, partner)| *partner).chain(found.numbers.iter().copied()).collect()
}

#[derive(Default)]
struct Found {
    numbers: HashSet<NetId>,
    pairs: Vec<(NetId, NetId)>,
}

fn net_of(value: &Expr) -> Option<NetId> {
    match value {
        Expr::Read(bits) => Some(bits.net),
        Expr::Extend(_, inner) => net_of(inner),
        _ => None,
    }
}

impl Found {
    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(target, value) => {
                self.pairs.extend(net_of(value).map(|source| (target.net, source)));
                self.expression(value);
            }
            Statement::If(test, then, otherwise) => {
                self.expression(test);
                then.iter().chain(otherwise).for_each(|inner| self.statement(inner));
            }
            Statement::Comment(_) => {}
        }
    }

    fn expression(&mut self, value: &Expr) {
        use {Operator::*, Relation::*};
        match value {
            Expr::Arithmetic(left, Add | Subtract, right)
            | Expr::Test(left, Less | LessOrEqual | Greater | GreaterOrEqual, right) => {
                self.numbers.extend(net_of(left).into_iter().chain(net_of(right)));
            }
            Expr::Test(left, Equal | NotEqual, right) => {
                self.pairs.extend(net_of(left).zip(net_of(right)));
            }
            _ => {}
        }
        match value {
            Expr::Arithmetic(left, _, right) | Expr::Test(left, _, right) => {
                self.expression(left);
                self.expression(right);
            }
            Expr::Not(inner) => self.expression(inner),
            _ => {}
        }
    }
}
