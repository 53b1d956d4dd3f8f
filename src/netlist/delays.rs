//! Writes out each delay as registers, where its block assigns to it.

use std::collections::HashMap;

use super::expr::{Bits, Expr, NetId, Statement};
use super::lower::Lowered;
use super::module::{Kind, Net, whole};
use super::symbols::{OWN_RESET, Pipeline, Symbols};
use crate::hdl::Word;

/// What was set for a signal, or else for its stream.
fn setting<'a, T>(settings: &'a HashMap<String, T>, path: &str) -> Option<&'a T> {
    settings.get(path).or_else(|| settings.get(path.rsplit_once('$')?.0))
}

/// The block's statements with those of its delays. Registers get their clocks on the way.
pub fn complete(lowered: Lowered, symbols: &mut Symbols) -> Vec<Statement> {
    let Symbols { nets, pipelines, .. } = symbols;
    let mut last_assignments: HashMap<NetId, usize> = HashMap::new();
    for (index, statement) in lowered.statements.iter().enumerate() {
        statement.each_assignment(&mut |target, _| {
            last_assignments.insert(target.net, index);
        });
    }
    let (mut statements, mut due) = (Vec::new(), HashMap::<usize, Vec<_>>::new());
    for pipeline in &*pipelines {
        let Some(&index) = last_assignments.get(&pipeline.nets[0]) else { continue };
        due.entry(index).or_default().push(pipeline);
        for &net in &pipeline.nets {
            match (&mut nets[net].kind, setting(&lowered.clocks, &pipeline.path)) {
                (Kind::Register { clock }, Some(other)) => *clock = *other,
                (Kind::Register { .. }, None) => {}
                // First of all, as anything may read it.
                _ => {
                    let top =
                        Bits { net: pipeline.nets[0], low: pipeline.timing.clocks - 1, width: 1 };
                    statements.push(Statement::Assign(whole(net, nets), Expr::Read(top)));
                }
            }
        }
    }
    // The members of a stream are assigned in a row, and share one reset after them.
    let mut clears: Vec<(Expr, Vec<Statement>)> = Vec::new();
    let own_reset = Expr::Read(whole(OWN_RESET, nets));
    for (index, statement) in lowered.statements.into_iter().enumerate() {
        statements.push(statement);
        for pipeline in due.get(&index).into_iter().flatten() {
            statements.extend(shifts(pipeline, nets));
            if pipeline.timing.is_cleared {
                let reset = setting(&lowered.resets, &pipeline.path).unwrap_or(&own_reset);
                match clears.iter_mut().find(|(known, _)| known == reset) {
                    Some((_, list)) => list.push(clear(pipeline, nets)),
                    None => clears.push((reset.clone(), vec![clear(pipeline, nets)])),
                }
            }
        }
        if !due.contains_key(&(index + 1)) {
            let resets =
                clears.drain(..).map(|(reset, list)| Statement::If(reset, list, Vec::new()));
            statements.extend(resets);
        }
    }
    statements
}

fn shifts(pipeline: &Pipeline, nets: &[Net]) -> Vec<Statement> {
    let shift = |pair: &[NetId]| {
        let (to, from) = if nets[pair[1]].is_register() {
            (whole(pair[1], nets), whole(pair[0], nets))
        } else {
            let all_but_one = Bits { net: pair[0], low: 0, width: pipeline.timing.clocks - 1 };
            (Bits { low: 1, ..all_but_one }, all_but_one)
        };
        Statement::Assign(to, Expr::Read(from))
    };
    pipeline.nets.windows(2).map(shift).collect()
}

/// Only single bits are cleared, and their registers are one net.
fn clear(pipeline: &Pipeline, nets: &[Net]) -> Statement {
    let registers = whole(pipeline.nets[0], nets);
    Statement::Assign(registers, Expr::Literal(Word::zero(registers.width)))
}
