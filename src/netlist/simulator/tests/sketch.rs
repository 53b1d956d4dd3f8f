//! Netlists made by hand, with what no block would write.

use crate::hdl::Direction;
use crate::hdl::node::Title;
use crate::netlist::expr::{Bits, Expr, NetId, Statement};
use crate::netlist::module::{Body, Instance, Kind, Module, Net, Place};

pub fn empty(body: Body) -> Module {
    Module {
        title: Title::new("sketch", ""),
        is_kept_apart: false,
        nets: Vec::new(),
        instances: Vec::new(),
        body,
    }
}

pub fn logic() -> Module {
    empty(Body::Logic(Vec::new()))
}

pub fn part(bits: Bits, start: usize, end: usize) -> Bits {
    bits.part(start, end).unwrap()
}

pub trait Sketch {
    fn net(&mut self, name: &str, width: usize, kind: Kind, place: Place) -> Bits;
    fn push(&mut self, statement: Statement);
    /// Gives the pins, in the order of the child's ports.
    fn instance(&mut self, name: &str, child: Module) -> Vec<Bits>;

    fn clock(&mut self) -> NetId {
        self.net("clk", 1, Kind::Clock, Place::Port(Direction::In)).net
    }

    fn input(&mut self, name: &str, width: usize) -> Bits {
        self.net(name, width, Kind::Wire, Place::Port(Direction::In))
    }

    fn output(&mut self, name: &str, width: usize) -> Bits {
        self.net(name, width, Kind::Wire, Place::Port(Direction::Out))
    }

    fn assign(&mut self, target: Bits, value: Expr) {
        self.push(Statement::Assign(target, value));
    }
}

impl Sketch for Module {
    fn net(&mut self, name: &str, width: usize, kind: Kind, place: Place) -> Bits {
        self.nets.push(Net { name: name.to_owned(), note: String::new(), width, kind, place });
        Bits { net: self.nets.len() - 1, low: 0, width }
    }

    fn push(&mut self, statement: Statement) {
        let Body::Logic(statements) = &mut self.body else { panic!("a leaf has no statements") };
        statements.push(statement);
    }

    fn instance(&mut self, name: &str, child: Module) -> Vec<Bits> {
        let instance = self.instances.len();
        let pins = child.nets.iter().enumerate().filter_map(|(port, net)| {
            let place = Place::Pin { instance, port, direction: net.direction()? };
            Some(self.net(&format!("{name}_{}", net.name), net.width, Kind::Wire, place))
        });
        let pins = pins.collect();
        let (name, field) = (format!("u_{name}"), name.to_owned());
        self.instances.push(Instance { name, field, note: "", module: child });
        pins
    }
}
