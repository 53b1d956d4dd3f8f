//! From a tree of modules to one circuit.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::circuit::{Circuit, Function, Wire};
use super::waveform::{Scope, Signal};
use super::{nodes, statements};
use crate::hdl::{Direction, power_up_value};
use crate::netlist::module::{Body, Kind, Module, Place};

/// A design that this simulator cannot run. Each names a path from the top module.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    #[error("`{0}` depends on itself within a clock")]
    Loop(String),
    #[error("`{0}` is hand-written Verilog, which only Icarus and Verilator can run")]
    Foreign(String),
    #[error("the clock of `{0}` is not an input of the design")]
    InnerClock(String),
}

/// Each wire here is a constant or the output of a cell.
pub struct Flat {
    pub circuit: Circuit,
    pub scope: Scope<Vec<Wire>>,
    pub clocks: Vec<(String, Vec<Wire>)>,
    pub inputs: Vec<(String, Vec<Wire>)>,
    pub outputs: Vec<(String, Vec<Wire>)>,
}

fn wires_of(net: &Range<usize>) -> Vec<Wire> {
    net.clone().map(Wire::at).collect()
}

pub fn flatten(top: &Module) -> Result<Flat, CompileError> {
    let mut circuit = Circuit::new();
    let nets: Vec<_> = top.nets.iter().map(|net| circuit.net(net.width)).collect();
    let (mut clocks, mut inputs, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
    for (net, wires) in top.nets.iter().zip(&nets) {
        match net.direction() {
            Some(Direction::In) => {
                let value = circuit.cell(Function::Input, Vec::new(), net.width, 0);
                circuit.drive(wires.clone(), &value);
                let ports = if net.kind == Kind::Clock { &mut clocks } else { &mut inputs };
                ports.push((net.name.clone(), value));
            }
            Some(Direction::Out) => outputs.push((net.name.clone(), wires_of(wires))),
            None => {}
        }
    }
    let scope = add(&mut circuit, top, &nets, &mut Vec::new())?;
    circuit.skip_copies().map_err(|wire| CompileError::Loop(name_on(&scope, &[wire])))?;
    let mut origins = |net: &Vec<Wire>| net.iter().map(|&wire| circuit.origin(wire)).collect();
    let scope = scope.map(&mut origins);
    outputs.iter_mut().for_each(|(_, wires)| *wires = origins(wires));

    let is_input = |clock: Wire| clocks.iter().any(|(_, input)| input[0] == clock);
    if let Some(cell) = circuit.cells.iter().find(|cell| !cell.clock().is_none_or(is_input)) {
        return Err(CompileError::InnerClock(name_on(&scope, &wires_of(&cell.outputs))));
    }
    Ok(Flat { circuit, scope, clocks, inputs, outputs })
}

/// The path of a net that carries one of these wires.
pub fn name_on(scope: &Scope<Vec<Wire>>, wires: &[Wire]) -> String {
    let indices: HashSet<_> = wires.iter().map(|wire| wire.index()).collect();
    let name = scope.find(&|net| net.iter().any(|wire| indices.contains(&wire.index())));
    name.unwrap_or_else(|| "a memory".to_owned())
}

/// Adds a module whose nets have these wires. `path` has the instances that lead to it.
fn add<'a>(
    circuit: &mut Circuit,
    module: &'a Module,
    nets: &[Range<usize>],
    path: &mut Vec<&'a str>,
) -> Result<Scope<Vec<Wire>>, CompileError> {
    match &module.body {
        Body::Logic(statements) => {
            let mut values = statements::run(circuit, statements, &module.nets, nets);
            for (id, net) in module.nets.iter().enumerate() {
                let value = match (&net.kind, values.remove(&id)) {
                    (Kind::Constant(value), _) => Wire::constant(value),
                    (&Kind::Register { clock }, Some(next)) => circuit.register(
                        next,
                        Wire::at(nets[clock].start),
                        power_up_value(net.width),
                    ),
                    (Kind::Register { .. }, None) => Wire::constant(&power_up_value(net.width)),
                    (_, Some(value)) => value,
                    (_, None) => continue,
                };
                circuit.drive(nets[id].clone(), &value);
            }
        }
        Body::Node(node) => {
            let ports = || module.nets.iter().zip(nets);
            let input = |name: &str| {
                let port = ports().find(|(net, _)| net.name == name);
                wires_of(port.expect("a node has the ports of its function").1)
            };
            let value = nodes::output(circuit, node, &input);
            for (_, wires) in ports().filter(|(net, _)| net.direction() == Some(Direction::Out)) {
                circuit.drive(wires.clone(), &value);
            }
        }
        Body::Foreign(_) => return Err(CompileError::Foreign(path.join("."))),
    }

    // A port and its pin are the same wires.
    let mut pins = HashMap::new();
    for (net, wires) in module.nets.iter().zip(nets) {
        if let Place::Pin { instance, port, .. } = net.place {
            pins.insert((instance, port), wires.clone());
        }
    }
    let mut children = Vec::new();
    for (index, instance) in module.instances.iter().enumerate() {
        let inner_nets = instance.module.nets.iter().enumerate();
        let inner_nets =
            Vec::from_iter(inner_nets.map(|(id, net)| {
                pins.remove(&(index, id)).unwrap_or_else(|| circuit.net(net.width))
            }));
        path.push(&instance.name);
        children.push(add(circuit, &instance.module, &inner_nets, path)?);
        path.pop();
    }
    let signals = (module.nets.iter().zip(nets))
        .filter(|(net, _)| net.width > 0 && !matches!(net.kind, Kind::Constant(_)))
        .map(|(net, wires)| Signal {
            name: net.name.clone(),
            is_register: net.is_register(),
            source: wires_of(wires),
        });
    let name = path.last().map_or_else(String::new, |&name| name.to_owned());
    Ok(Scope { name, signals: signals.collect(), children })
}
