//! Shortens the statements of a clocked process, without changing what they do.

use crate::netlist::expr::{NetId, Statement};

/// Drops assignments that a later one replaces, and joins `if`s on the same condition, as the resets
/// of delays are.
pub fn tidied(statements: Vec<Statement>) -> Vec<Statement> {
    let mut kept: Vec<Statement> = Vec::new();
    for statement in statements {
        let statement = match statement {
            Statement::Assign(target, _) => {
                kept.retain(
                    |earlier| !matches!(earlier, Statement::Assign(same, _) if *same == target),
                );
                statement
            }
            Statement::If(test, mut then, otherwise) => {
                let twin = kept.iter().rposition(|earlier| {
                    matches!(earlier, Statement::If(same, _, none) if *same == test && none.is_empty())
                });
                if let Some(place) =
                    twin.filter(|&place| otherwise.is_empty() && can_move_to_end(&kept[place..]))
                    && let Statement::If(_, earlier, _) = kept.remove(place)
                {
                    then.splice(..0, earlier);
                }
                Statement::If(test, tidied(then), tidied(otherwise))
            }
            Statement::Comment(_) => statement,
        };
        kept.push(statement);
    }
    kept
}

/// Whether none of the others assigns to a register that the first does.
fn can_move_to_end(statements: &[Statement]) -> bool {
    let targets = |statement: &Statement| {
        let mut nets: Vec<NetId> = Vec::new();
        statement.each_assignment(&mut |target, _| nets.push(target.net));
        nets
    };
    let moved = targets(&statements[0]);
    !statements[1..].iter().flat_map(targets).any(|net| moved.contains(&net))
}
