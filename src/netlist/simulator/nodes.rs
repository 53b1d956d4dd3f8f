//! From a memory, table or matrix to cells.

use super::circuit::{Circuit, Function, Wire};
use crate::hdl::node::{Node, Ram, Reading, Table};
use crate::hdl::power_up_value;

/// The value of a node's one output. `input` gives the wires of an input port.
pub fn output(circuit: &mut Circuit, node: &Node, input: &dyn Fn(&str) -> Vec<Wire>) -> Vec<Wire> {
    match node {
        Node::Ram(description) => ram(circuit, description, input),
        Node::Rom(table) => {
            let entry = look_up(circuit, table, input("address"));
            delayed(circuit, entry, input("clk")[0], 2)
        }
        Node::Lookup(table) => look_up(circuit, table, input("key")),
        Node::XorMatrix(matrix) => {
            let x = input("x");
            let rows = matrix.rows.iter().map(|row| row.iter().map(|&bit| x[bit]).collect());
            circuit.cell(Function::Sums, rows.collect(), matrix.rows.len(), 0)
        }
    }
}

fn look_up(circuit: &mut Circuit, table: &Table, key: Vec<Wire>) -> Vec<Wire> {
    circuit.cell(Function::Table(table.entries.clone()), vec![key], table.width, 0)
}

fn delayed(circuit: &mut Circuit, value: Vec<Wire>, clock: Wire, clocks: usize) -> Vec<Wire> {
    let power_up = power_up_value(value.len());
    (0..clocks).fold(value, |value, _| circuit.register(value, clock, power_up.clone()))
}

fn ram(circuit: &mut Circuit, ram: &Ram, input: &dyn Fn(&str) -> Vec<Wire>) -> Vec<Wire> {
    let ports = ["read_address", "clk", "write", "write_address", "write_data"].map(input);
    let memory = Function::Memory { power_up: power_up_value(ram.width) };
    let word = circuit.cell(memory, ports.to_vec(), ram.width, 0);
    let [from, clock, write, to, _] = ports;
    match ram.reading {
        Reading::OneClock => delayed(circuit, word, clock[0], 1),
        Reading::OwnClock => delayed(circuit, word, input("read_clock")[0], 1),
        Reading::TwoClocks => {
            let mut cell = |function, operands, width| circuit.cell(function, operands, width, 0);
            let differences = cell(Function::Xor, vec![from, to], ram.address_bits);
            let collides =
                !cell(Function::Any, vec![[differences, vec![!write[0]]].concat()], 1)[0];
            let word = cell(Function::Xor, vec![word, vec![collides; ram.width]], ram.width);
            let word = cell(Function::And, vec![word, input("read").repeat(ram.width)], ram.width);
            delayed(circuit, word, clock[0], 2)
        }
    }
}
