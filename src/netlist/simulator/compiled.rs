//! The steps from a netlist to something that runs.

use std::collections::HashMap;

use super::circuit::Wire;
use super::flatten::{CompileError, Flat, flatten, name_on};
use super::machine_code::MachineCode;
use super::order::order;
use super::products::multiply_chains;
use super::program::Program;
use super::translate::{Slots, Translator};
use super::waveform::{Probe, Probes, Scope};
use crate::netlist::Module;

/// A design that is ready to run. Any number of simulations, on any threads, can share it.
pub struct Compiled {
    pub(super) program: Program,
    /// Without it, and in the few clocks of a reset, the program is interpreted.
    machine_code: Option<MachineCode>,
    pub(super) clocks: Vec<(String, PortSlots)>,
    pub(super) inputs: Vec<(String, PortSlots)>,
    pub(super) outputs: Vec<(String, PortSlots)>,
    pub(super) probes: Option<Probes>,
}

/// Where a simulation keeps a port of the design.
#[derive(Clone)]
pub struct PortSlots {
    pub(super) width: usize,
    pub(super) slots: Slots,
}

/// What a simulation can show. It computes nothing else.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Visible {
    Outputs,
    EverySignal,
}

impl Compiled {
    pub fn new(top: &Module, visible: Visible) -> Result<Self, CompileError> {
        let interpreted = Self::interpreted(top, visible)?;
        Ok(Self { machine_code: MachineCode::new(&interpreted.program), ..interpreted })
    }

    pub(super) fn interpreted(top: &Module, visible: Visible) -> Result<Self, CompileError> {
        let mut flat = flatten(top)?;
        multiply_chains(&mut flat.circuit);
        let Flat { circuit, scope, clocks, inputs, outputs } = flat;
        let (traced, probed) = (visible == Visible::EverySignal).then(|| distinct(&scope)).unzip();
        let probed = probed.unwrap_or_default();
        let observed = outputs.iter().map(|(_, wires)| wires).chain(&probed).flatten();
        let turns = order(&circuit, observed.copied().collect())
            .map_err(|wires| CompileError::Loop(name_on(&scope, &wires)))?;

        let mut translator = Translator::new(&circuit);
        let mut input = |(name, wires): &(String, Vec<Wire>)| {
            (name.clone(), PortSlots { width: wires.len(), slots: translator.input(wires) })
        };
        let [clock_ports, inputs] =
            [&clocks, &inputs].map(|ports| Vec::from_iter(ports.iter().map(&mut input)));
        turns.iter().for_each(|turn| translator.take_turn(turn));
        let output = |(name, wires): (String, Vec<Wire>)| {
            (name, PortSlots { width: wires.len(), slots: translator.output(&wires) })
        };
        let outputs = outputs.into_iter().map(output).collect();
        let probe = |wires: &Vec<Wire>| {
            // A clock's level is not what the program is told, so the simulation fills it in.
            let clock = clocks.iter().position(|(_, input)| input == wires);
            let own_slots = clock.map(|clock| clock_ports[clock].1.slots.clone());
            Probe {
                width: wires.len(),
                slots: own_slots.unwrap_or_else(|| translator.output(wires)),
            }
        };
        let all = probed.iter().map(probe).collect();
        let resets = inputs.iter().filter(|(name, port)| is_reset(name) && port.width == 1);
        let resets = resets.map(|(_, port)| port.slots.start).collect();
        Ok(Self {
            program: translator.finish(clocks.len() > 1, resets),
            machine_code: None,
            clocks: clock_ports,
            inputs,
            outputs,
            probes: traced.map(|top| Probes { top, all }),
        })
    }

    /// See [`Program::interpret`].
    pub(super) fn run(
        &self,
        frame: &[u64],
        next_frame: &mut [u64],
        memories: &mut [u64],
        results: &mut [u64],
    ) {
        match self.machine_code.as_ref().filter(|_| !self.program.is_in_reset(frame)) {
            // SAFETY: the code was compiled from this program, which never changes.
            Some(code) => unsafe { code.run(&self.program, frame, next_frame, memories, results) },
            None => self.program.interpret(frame, next_frame, memories, results),
        }
    }

    #[cfg(test)]
    pub(super) fn is_machine_code(&self) -> bool {
        self.machine_code.is_some()
    }
}

fn is_reset(input: &str) -> bool {
    input == "rst" || input.ends_with("_rst")
}

/// The different values among the nets, and the scope with each net's index among them.
fn distinct(scope: &Scope<Vec<Wire>>) -> (Scope<usize>, Vec<Vec<Wire>>) {
    let (mut values, mut indices) = (Vec::new(), HashMap::new());
    let scope = scope.map(&mut |wires| {
        *indices.entry(wires.clone()).or_insert_with(|| {
            values.push(wires.clone());
            values.len() - 1
        })
    });
    (scope, values)
}
