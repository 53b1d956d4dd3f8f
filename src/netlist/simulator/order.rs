//! Finds the bits that matter, and an order in which each follows all that it reads.

use std::collections::HashMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::circuit::{Circuit, Wire};

/// Some output bits of one cell, in rising order.
pub struct Turn {
    pub cell: usize,
    pub bits: Vec<usize>,
}

/// Orders all that `observed` depends on. A cell has one turn, unless it feeds itself through
/// other bits. The error is the wires of a true loop.
pub fn order(circuit: &Circuit, observed: Vec<Wire>) -> Result<Vec<Turn>, Vec<Wire>> {
    let mut is_awaited = needed_wires(circuit, observed);
    let needed_bits = |cell: usize| {
        let outputs = circuit.cells[cell].outputs.clone();
        Vec::from_iter((0..outputs.len()).filter(|bit| is_awaited[outputs.start + bit]))
    };
    let mut waiting: Vec<_> = (0..circuit.cells.len()).map(needed_bits).collect();
    let mut turns = Vec::new();
    for mut group in kosaraju_scc(&readings(circuit, &waiting)) {
        group.sort_unstable();
        while let Some(unfinished) = group.iter().find(|cell| !waiting[cell.index()].is_empty()) {
            let turns_before = turns.len();
            for index in group.iter().map(|cell| cell.index()) {
                let cell = &circuit.cells[index];
                let is_ready = |bit: &mut usize| {
                    let mut is_ready = true;
                    cell.each_source(*bit, |source| is_ready &= !is_awaited[source.index()]);
                    is_ready
                };
                let bits: Vec<_> = waiting[index].extract_if(.., is_ready).collect();
                bits.iter().for_each(|bit| is_awaited[cell.outputs.start + bit] = false);
                turns.extend((!bits.is_empty()).then_some(Turn { cell: index, bits }));
            }
            if turns.len() == turns_before {
                let cell = unfinished.index();
                let stuck = Wire::at(circuit.cells[cell].outputs.start + waiting[cell][0]);
                return Err(loop_behind(circuit, stuck, &is_awaited));
            }
        }
    }
    Ok(turns)
}

/// For each wire, whether it is a cell's output that can reach an observed one.
fn needed_wires(circuit: &Circuit, mut unvisited: Vec<Wire>) -> Vec<bool> {
    let mut is_needed = vec![false; circuit.wire_count()];
    while let Some(wire) = unvisited.pop() {
        let Some((cell, bit)) = circuit.driver(wire) else { continue };
        if !std::mem::replace(&mut is_needed[wire.index()], true) {
            let cell = &circuit.cells[cell];
            cell.each_source(bit, |source| unvisited.push(source));
            cell.each_stored_source(bit, |source| unvisited.push(source));
            unvisited.extend(cell.clock());
        }
    }
    is_needed
}

/// An edge from each cell to each that it reads within a clock.
fn readings(circuit: &Circuit, needed_bits: &[Vec<usize>]) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    let nodes: Vec<NodeIndex> = circuit.cells.iter().map(|_| graph.add_node(())).collect();
    let mut last_reader = vec![None; nodes.len()];
    for (reader, cell) in circuit.cells.iter().enumerate() {
        for &bit in &needed_bits[reader] {
            cell.each_source(bit, |source| {
                if let Some((read, _)) = circuit.driver(source)
                    && last_reader[read].replace(reader) != Some(reader)
                {
                    graph.add_edge(nodes[reader], nodes[read], ());
                }
            });
        }
    }
    graph
}

/// Each wire that is stuck awaits another, so following them comes round.
fn loop_behind(circuit: &Circuit, mut wire: Wire, is_awaited: &[bool]) -> Vec<Wire> {
    let (mut path, mut places) = (Vec::new(), HashMap::new());
    while let Some((cell, bit)) = circuit.driver(wire) {
        if let Some(start) = places.insert(wire.index(), path.len()) {
            return path.split_off(start);
        }
        path.push(wire);
        circuit.cells[cell].each_source(bit, |source| {
            if is_awaited[source.index()] {
                wire = source;
            }
        });
    }
    path
}
