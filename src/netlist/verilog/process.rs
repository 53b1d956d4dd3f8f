//! Splits a block's statements into Verilog processes, one for each wire.

use std::collections::HashMap;

use crate::netlist::expr::{Bits, Expr, NetId, Statement, project};
use crate::netlist::module::Net;

pub enum Driver {
    /// Continuous assignments, lowest bits first.
    Assigns(Vec<(Bits, Expr)>),
    /// An `always @*`, for a wire that is built up in steps.
    Always(Vec<Statement>),
}

pub struct Process {
    pub net: NetId,
    pub comments: Vec<String>,
    pub driver: Driver,
}

/// The processes of the combinational nets, in the order of their first assignments.
pub fn combinational(statements: &[Statement], nets: &[Net]) -> Vec<Process> {
    let mut order = Vec::new();
    let mut relevant: HashMap<NetId, Vec<&Statement>> = HashMap::new();
    let mut comments = Vec::new();
    for statement in statements {
        if let Statement::Comment(text) = statement {
            comments.push(text.clone());
            continue;
        }
        let mut targets = Vec::new();
        statement.each_assignment(&mut |target, _| {
            if !targets.contains(&target.net) {
                targets.push(target.net);
            }
        });
        // A comment on a statement that sets a register goes with the register.
        if targets.iter().any(|&net| nets[net].is_register()) {
            comments.clear();
        }
        for net in targets.into_iter().filter(|&net| !nets[net].is_register()) {
            let list = relevant.entry(net).or_default();
            if list.is_empty() {
                order.push((net, std::mem::take(&mut comments)));
            }
            list.push(statement);
        }
        comments.clear();
    }
    let process = |(net, comments): (NetId, _)| {
        let own = project(relevant[&net].iter().copied(), &|other| other == net);
        let driver = as_assigns(&own, net).map_or(Driver::Always(own), Driver::Assigns);
        Process { net, comments, driver }
    };
    order.into_iter().map(process).collect()
}

/// Possible when the wire never reads itself and its slices do not partly overlap.
fn as_assigns(statements: &[Statement], net: NetId) -> Option<Vec<(Bits, Expr)>> {
    let mut reads_itself = false;
    let mut slices: HashMap<(usize, usize), Vec<&Statement>> = HashMap::new();
    for statement in statements {
        statement.each_read(&mut |bits| reads_itself |= bits.net == net);
        statement.each_assignment(&mut |target, _| {
            let list = slices.entry((target.low, target.width)).or_default();
            if !list.last().is_some_and(|&last| std::ptr::eq(last, statement)) {
                list.push(statement);
            }
        });
    }
    let mut slices: Vec<_> = slices.into_iter().collect();
    slices.sort_by_key(|(slice, _)| *slice);
    let overlaps = slices.windows(2).any(|pair| pair[0].0.0 + pair[0].0.1 > pair[1].0.0);
    if reads_itself || overlaps {
        return None;
    }
    let assign = |((low, width), list): (_, Vec<&Statement>)| {
        let slice = Bits { net, low, width };
        Some((slice, value_after(list, slice, None)?))
    };
    slices.into_iter().map(assign).collect()
}

fn value_after<'a>(
    statements: impl IntoIterator<Item = &'a Statement>,
    slice: Bits,
    mut value: Option<Expr>,
) -> Option<Expr> {
    for statement in statements {
        match statement {
            Statement::Assign(target, assigned) if *target == slice => {
                value = Some(assigned.clone());
            }
            Statement::If(test, then, otherwise) => {
                let then = value_after(then, slice, value.clone());
                value = match (then, value_after(otherwise, slice, value)) {
                    (Some(then), Some(otherwise)) if then == otherwise => Some(then),
                    (Some(then), Some(otherwise)) => {
                        Some(Expr::Choose(Box::new([test.clone(), then, otherwise])))
                    }
                    _ => None,
                };
            }
            _ => {}
        }
    }
    value
}
