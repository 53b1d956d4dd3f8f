//! Multiplies chains of XOR matrices into one. Hardware splits a matrix to suit LUTs, which only
//! costs a processor more.

use std::collections::BTreeSet;

use super::circuit::{Circuit, Function, Wire};
use crate::hdl::parts::without_pairs;

pub fn multiply_chains(circuit: &mut Circuit) {
    let is_matrix =
        |circuit: &Circuit, cell: usize| matches!(circuit.cells[cell].function, Function::Sums);
    for outer in 0..circuit.cells.len() {
        if !is_matrix(circuit, outer) {
            continue;
        }
        let mut tried = BTreeSet::from([outer]);
        loop {
            let rows = &circuit.cells[outer].operands;
            let mut drivers = rows.iter().flatten().filter_map(|&wire| circuit.driver(wire));
            let untried = drivers.find(|&(cell, _)| is_matrix(circuit, cell) && tried.insert(cell));
            let Some((inner, _)) = untried else { break };
            let product = product(circuit, rows, inner);
            if cost(&product) <= cost(rows) + cost(&circuit.cells[inner].operands) {
                circuit.cells[outer].operands = product;
            }
        }
    }
}

/// The rows, with each output of the cell `inner` replaced by its terms.
fn product(circuit: &Circuit, rows: &[Vec<Wire>], inner: usize) -> Vec<Vec<Wire>> {
    let expanded = |row: &Vec<Wire>| {
        let mut terms = Vec::new();
        for &wire in row {
            match circuit.driver(wire) {
                Some((cell, bit)) if cell == inner => {
                    terms.extend(&circuit.cells[inner].operands[bit]);
                    terms.extend(wire.is_inverted().then_some(Wire::ONE));
                }
                _ => terms.push(wire),
            }
        }
        without_pairs(terms)
    };
    rows.iter().map(expanded).collect()
}

/// In proportion to the table look-ups: each word of the result reads each input that it needs.
fn cost(rows: &[Vec<Wire>]) -> usize {
    let inputs = |rows: &[Vec<Wire>]| {
        let mut wires = rows.concat();
        wires.sort_unstable();
        wires.dedup();
        wires.len()
    };
    rows.chunks(64).map(inputs).sum()
}
