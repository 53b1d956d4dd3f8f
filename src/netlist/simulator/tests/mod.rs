mod random;
mod reference;
mod sketch;

use std::sync::Arc;

use proptest::prelude::*;

use super::flatten::CompileError;
use super::{Compiled, Simulation, Visible};
use crate::hdl::{Direction, Word};
use crate::netlist::expr::{Bits, Expr, Operator};
use crate::netlist::module::{Body, Kind, Module, Place};
use crate::testing::{cases, rng};
use reference::Reference;
use sketch::{Sketch, empty, logic, part};

fn start(module: &Module, visible: Visible) -> Simulation {
    Simulation::new(Arc::new(Compiled::new(module, visible).unwrap()))
}

fn set(simulation: &mut Simulation, input: &str, value: &Word) {
    simulation.set(&simulation.input(input).unwrap(), value);
}

fn get(simulation: &Simulation, output: &str) -> Word {
    let mut value = Word::default();
    simulation.get(&simulation.output(output).unwrap(), &mut value);
    value
}

fn refusal(module: &Module) -> CompileError {
    Compiled::new(module, Visible::Outputs).err().unwrap()
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn machine_code_and_the_interpreter_do_what_the_statements_say(seed: u64) {
        let rng = &mut rng(seed);
        let module = random::netlist(rng);
        let visible = if seed.is_multiple_of(4) { Visible::EverySignal } else { Visible::Outputs };
        let compiled = [Compiled::new, Compiled::interpreted].map(|new| new(&module, visible).unwrap());
        prop_assert_eq!(compiled.each_ref().map(Compiled::is_machine_code), [true, false]);
        let mut simulations = compiled.map(|compiled| Simulation::new(Arc::new(compiled)));
        let mut reference = Reference::new(&module);
        let ports = |direction| {
            let nets = module.nets.iter().enumerate().filter(|(_, net)| net.kind != Kind::Clock);
            nets.filter(move |(_, net)| net.direction() == Some(direction))
        };
        for step in 0..24 {
            for (id, net) in ports(Direction::In) {
                reference.values[id] = random::word(net.width, rng);
                simulations.iter_mut().for_each(|run| set(run, &net.name, &reference.values[id]));
            }
            reference.settle();
            let rises = step % 5 != 2;
            for simulation in &mut simulations {
                simulation.step(&simulation.clocks()[..usize::from(rises)]).unwrap();
                for (id, net) in ports(Direction::Out) {
                    let found = get(simulation, &net.name);
                    prop_assert_eq!(&found, &reference.values[id], "{} in step {}", net.name, step);
                }
            }
            if rises {
                reference.clock();
            }
        }
    }
}

/// `out` is `in` and `fed` joined by the operator, in a child. Gives the pins `fed` and `out`.
fn around_a_child(operator: Operator, width: usize) -> (Module, Bits, Bits) {
    let mut child = logic();
    let [a, b] = ["in", "fed"].map(|name| Box::new(Expr::Read(child.input(name, width))));
    let result = child.output("out", width);
    child.assign(result, Expr::Arithmetic(a, operator, b));
    let mut top = logic();
    let (input, output) = (top.input("in", width), top.output("result", width));
    let pins = top.instance("child", child);
    top.assign(pins[0], Expr::Read(input));
    top.assign(output, Expr::Read(pins[2]));
    (top, pins[1], pins[2])
}

#[test]
fn a_bus_may_feed_its_own_higher_bits_through_a_child() {
    const WIDTH: usize = 100;
    let rng = &mut rng(1);
    for operator in [Operator::Xor, Operator::Add] {
        let (mut top, fed, out) = around_a_child(operator, WIDTH);
        top.assign(part(fed, 0, 3), Expr::Literal(Word::zero(3)));
        top.assign(part(fed, 3, WIDTH), Expr::Read(part(out, 0, WIDTH - 3)));
        let mut simulation = start(&top, Visible::Outputs);
        for _ in 0..20 {
            let input = Word::random(WIDTH, rng);
            set(&mut simulation, "in", &input);
            simulation.step(&[]).unwrap();
            let result = get(&simulation, "result");
            let fed = Word::concat([&Word::zero(3), &result]).resized(WIDTH);
            assert_eq!(result, if operator == Operator::Xor { input ^ fed } else { input + fed });
        }
    }
}

#[test]
fn a_loop_is_refused_by_the_name_of_a_net_on_it() {
    let (mut top, fed, out) = around_a_child(Operator::And, 8);
    top.assign(part(fed, 0, 7), Expr::Read(part(out, 1, 8)));
    top.assign(part(fed, 7, 8), Expr::Read(part(out, 0, 1)));
    assert_eq!(refusal(&top).to_string(), "`result` depends on itself within a clock");

    let mut top = logic();
    let [a, b] = ["a", "b"].map(|name| top.output(name, 1));
    top.assign(a, Expr::Not(Expr::Read(b).into()));
    top.assign(b, Expr::Read(a));
    assert!(matches!(refusal(&top), CompileError::Loop(net) if net == "a" || net == "b"));
}

#[test]
fn hand_written_verilog_and_clocks_made_inside_are_refused_by_name() {
    let (mut top, mut phy) = (logic(), logic());
    phy.instance("dcu", empty(Body::Foreign(String::new())));
    top.instance("phy", phy);
    assert_eq!(refusal(&top), CompileError::Foreign("u_phy.u_dcu".to_owned()));

    let mut top = logic();
    let clock = top.input("enable", 1).net;
    let toggle = top.net("toggle", 1, Kind::Register { clock }, Place::Port(Direction::Out));
    top.assign(toggle, Expr::Not(Expr::Read(toggle).into()));
    assert_eq!(refusal(&top), CompileError::InnerClock("toggle".to_owned()));
}

/// Takes this many bytes, and then no more.
struct FullDisk(usize);

impl std::io::Write for FullDisk {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(std::io::ErrorKind::StorageFull)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_waveform_that_cannot_be_written_is_an_error() {
    let (top, ..) = around_a_child(Operator::Xor, 8);
    assert!(start(&top, Visible::EverySignal).trace("top", FullDisk(10)).is_err());
    let mut simulation = start(&top, Visible::EverySignal);
    simulation.trace("top", FullDisk(2000)).unwrap();
    let error = (0..2000).find_map(|_| simulation.step(&[]).err()).unwrap();
    assert_eq!(error.kind(), std::io::ErrorKind::StorageFull);
}

#[test]
fn a_mark_whose_name_ends_in_rst_is_no_reset() {
    let design = (crate::cores::fec::ENCODER.defaults)().encoder().unwrap();
    let compiled = Compiled::interpreted(&design.netlist().unwrap(), Visible::Outputs).unwrap();
    assert!(compiled.inputs.iter().any(|(name, _)| name == "in_first"));
    assert_eq!(compiled.program.resets.len(), 1);
}
