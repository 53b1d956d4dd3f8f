//! A block as nets, instances and statements.

use super::expr::{Bits, NetId, Statement};
use crate::hdl::node::{Node, Title};
use crate::hdl::{Direction, Word};

pub struct Module {
    pub title: Title,
    /// Synthesis must not merge it with its neighbours. A block asks for that by a field of this name.
    pub is_kept_apart: bool,
    /// Its own signals in the order of their declaration, then the pins of its instances.
    pub nets: Vec<Net>,
    pub instances: Vec<Instance>,
    pub body: Body,
}

pub enum Body {
    /// In Rust's order: the last assignment wins, a wire may read what it was given before, and a
    /// register reads as its present value and holds unless it is assigned. Every wire is assigned
    /// on every path, and no other net reads it before its last assignment.
    Logic(Vec<Statement>),
    Node(Node),
    /// The statements of a vendor's cell or of its model, as Verilog.
    Foreign(String),
}

pub struct Instance {
    /// As in the Verilog.
    pub name: String,
    /// The field that it comes from, with its index if that is a `Vec`.
    pub field: String,
    pub note: &'static str,
    pub module: Module,
}

pub struct Net {
    /// As in the Verilog.
    pub name: String,
    /// The documentation of its field.
    pub note: String,
    pub width: usize,
    pub kind: Kind,
    pub place: Place,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Kind {
    Wire,
    /// A wire that is only ever a copy of another clock, or an input.
    Clock,
    Register {
        clock: NetId,
    },
    Constant(Word),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Local,
    Port(Direction),
    /// Connected to the net `port` of an instance's module, which has this direction.
    Pin {
        instance: usize,
        port: NetId,
        direction: Direction,
    },
}

impl Net {
    pub fn is_register(&self) -> bool {
        matches!(self.kind, Kind::Register { .. })
    }

    /// Whether its module must give it a value in every clock.
    pub fn is_combinational(&self) -> bool {
        let is_given = matches!(
            self.place,
            Place::Port(Direction::In) | Place::Pin { direction: Direction::Out, .. }
        );
        matches!(self.kind, Kind::Wire | Kind::Clock) && !is_given
    }

    /// The direction of a port of its own module.
    pub fn direction(&self) -> Option<Direction> {
        if let Place::Port(direction) = self.place { Some(direction) } else { None }
    }

    /// The instance whose pin it is.
    pub fn instance(&self) -> Option<usize> {
        if let Place::Pin { instance, .. } = self.place { Some(instance) } else { None }
    }
}

/// All the bits of a net.
pub fn whole(net: NetId, nets: &[Net]) -> Bits {
    Bits { net, low: 0, width: nets[net].width }
}
