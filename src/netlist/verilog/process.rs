//! Gives each wire a Verilog process of its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::netlist::expr::{Bits, Expr, NetId, Operator, Statement, project};
use crate::netlist::module::Net;

pub enum Driver {
    /// Continuous assignments, lowest bits first.
    Assigns(Vec<(Bits, Expr)>),
    /// An `always @*`, for a wire that is built up in steps.
    Always(Vec<Statement>),
}

impl Driver {
    pub fn each_read(&self, visit: &mut impl FnMut(Bits)) {
        match self {
            Self::Assigns(list) => list.iter().for_each(|(_, value)| value.each_read(visit)),
            Self::Always(statements) => statements.iter().for_each(|inner| inner.each_read(visit)),
        }
    }

    /// Its value, if that is one expression.
    pub fn whole_value(&self) -> Option<&Expr> {
        if let Self::Assigns(list) = self
            && let [(_, value)] = list.as_slice()
        {
            Some(value)
        } else {
            None
        }
    }
}

/// For each net, the places of the statements that assign to it.
pub fn assignments(statements: &[Statement]) -> BTreeMap<NetId, Vec<usize>> {
    let mut places: BTreeMap<NetId, Vec<usize>> = BTreeMap::new();
    for (place, statement) in statements.iter().enumerate() {
        statement.each_assignment(&mut |target, _| {
            let list = places.entry(target.net).or_default();
            if list.last() != Some(&place) {
                list.push(place);
            }
        });
    }
    places
}

pub fn wire_drivers(
    statements: &[Statement],
    assignments: &BTreeMap<NetId, Vec<usize>>,
    nets: &[Net],
) -> BTreeMap<NetId, Driver> {
    let driver = |(&net, places): (&NetId, &Vec<usize>)| {
        let own = project(places.iter().map(|&place| &statements[place]), &|other| other == net);
        (net, as_assigns(&own, net).map_or(Driver::Always(own), Driver::Assigns))
    };
    assignments.iter().filter(|(net, _)| !nets[**net].is_register()).map(driver).collect()
}

/// Possible when its slices do not partly overlap, and none reads the wire but to add a term to itself.
fn as_assigns(statements: &[Statement], net: NetId) -> Option<Vec<(Bits, Expr)>> {
    let statements = cut_at_slices(statements);
    let mut slices: HashMap<(usize, usize), Vec<&Statement>> = HashMap::new();
    for statement in &statements {
        let mut reads_itself = false;
        let mut note = |bits: Bits| reads_itself |= bits.net == net;
        match added_term(statement) {
            Some((_, term)) => term.each_read(&mut note),
            None => statement.each_read(&mut note),
        }
        if reads_itself {
            return None;
        }
        statement.each_assignment(&mut |target, _| {
            let list = slices.entry((target.low, target.width)).or_default();
            if !list.last().is_some_and(|&last| std::ptr::eq(last, statement)) {
                list.push(statement);
            }
        });
    }
    let mut slices = Vec::from_iter(slices);
    slices.sort_by_key(|(slice, _)| *slice);
    if slices.windows(2).any(|pair| pair[0].0.0 + pair[0].0.1 > pair[1].0.0) {
        return None;
    }
    let assign = |((low, width), list): (_, Vec<&Statement>)| {
        let slice = Bits { net, low, width };
        Some((slice, value_after(list, slice, None)?))
    };
    slices.into_iter().map(assign).collect()
}

/// Cuts a constant or a copy that is assigned unconditionally where later assignments start and end.
fn cut_at_slices(statements: &[Statement]) -> Vec<Statement> {
    let mut edges = BTreeSet::new();
    for statement in statements {
        statement.each_assignment(&mut |target, _| edges.extend([target.low, target.range().end]));
    }
    let mut cut = Vec::new();
    for statement in statements {
        let Statement::Assign(target, value @ (Expr::Literal(_) | Expr::Read(_))) = statement
        else {
            cut.push(statement.clone());
            continue;
        };
        let edges = Vec::from_iter(edges.range(target.low..=target.range().end));
        for ends in edges.windows(2) {
            let (start, width) = (ends[0] - target.low, ends[1] - ends[0]);
            let part = |bits: &Bits| Bits { net: bits.net, low: bits.low + start, width };
            let value = match value {
                Expr::Literal(word) => Expr::Literal(word.slice(start..start + width)),
                Expr::Read(bits) => Expr::Read(part(bits)),
                other => other.clone(),
            };
            cut.push(Statement::Assign(part(target), value));
        }
    }
    cut
}

/// Of `x = x | term`, or the like.
fn added_term(statement: &Statement) -> Option<(Operator, &Expr)> {
    match statement {
        Statement::Assign(target, Expr::Arithmetic(left, operator, term))
            if **left == Expr::Read(*target) =>
        {
            Some((*operator, term))
        }
        _ => None,
    }
}

fn value_after<'a>(
    statements: impl IntoIterator<Item = &'a Statement>,
    slice: Bits,
    mut value: Option<Expr>,
) -> Option<Expr> {
    for statement in statements {
        match (statement, added_term(statement)) {
            (Statement::Assign(target, _), _) if *target != slice => {}
            (_, Some((operator, term))) => {
                value = Some(match (value?, operator) {
                    (Expr::Literal(zero), Operator::Or | Operator::Xor | Operator::Add)
                        if !zero.any() =>
                    {
                        term.clone()
                    }
                    (sum, _) => Expr::Arithmetic(sum.into(), operator, term.clone().into()),
                });
            }
            (Statement::Assign(_, assigned), None) => value = Some(assigned.clone()),
            (Statement::If(test, then, otherwise), None) => {
                let then = value_after(then, slice, value.clone());
                value = match (then, value_after(otherwise, slice, value)) {
                    (Some(then), Some(otherwise)) if then == otherwise => Some(then),
                    (Some(then), Some(otherwise)) => {
                        Some(Expr::Choose(Box::new([test.clone(), then, otherwise])))
                    }
                    _ => None,
                };
            }
            (Statement::Comment(_), None) => {}
        }
    }
    value
}
