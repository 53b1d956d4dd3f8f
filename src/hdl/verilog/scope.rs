//! What a block declares, read through rust-hdl's probe.

use std::collections::HashMap;

use rust_hdl::core::prelude::{Atom, AtomKind, Block, Probe, Verilog};

use crate::hdl::atom::{Class, class_of, value_of};
use crate::hdl::{Direction, Word};

#[derive(Clone)]
pub struct Signal {
    pub name: String,
    pub class: Class,
    /// `None` for a local signal.
    pub direction: Option<Direction>,
    pub width: usize,
    pub lane_width: usize,
    /// Only constants and sizes have one.
    pub value: Word,
}

pub struct Scope {
    pub name: String,
    pub code: Verilog,
    pub signals: Vec<Signal>,
    pub children: Vec<Scope>,
}

impl Scope {
    pub fn of(top: &dyn Block) -> Scope {
        let mut collector = Collector { open: vec![Scope::new("", Verilog::Empty)] };
        top.accept("top", &mut collector);
        collector.open.swap_remove(0).children.swap_remove(0)
    }

    fn new(name: &str, code: Verilog) -> Scope {
        Scope { name: name.to_owned(), code, signals: Vec::new(), children: Vec::new() }
    }
}

struct Collector {
    open: Vec<Scope>,
}

impl Probe for Collector {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.open.push(Scope::new(name, node.hdl()));
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let (class, lane_width) = class_of(atom);
        let direction = match atom.kind() {
            AtomKind::InputParameter => Some(Direction::In),
            AtomKind::OutputParameter | AtomKind::OutputPassthrough => Some(Direction::Out),
            _ => None,
        };
        let is_fixed = matches!(class, Class::Constant | Class::Size);
        let value = if is_fixed { value_of(atom) } else { Word::default() };
        let (name, width) = (name.to_owned(), atom.bits());
        if let Some(scope) = self.open.last_mut() {
            scope.signals.push(Signal { name, class, direction, width, lane_width, value });
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        if let (Some(scope), Some(parent)) = (self.open.pop(), self.open.last_mut()) {
            parent.children.push(scope);
        }
    }
}

pub type NetId = usize;

/// A signal as one block's code sees it: its own, or a port of a child.
pub struct Net<'a> {
    pub signal: &'a Signal,
    /// The index of the child whose port this is.
    pub child: Option<usize>,
    /// As rust-hdl spells it: `lanes$0$row`.
    pub path: String,
}

impl Net<'_> {
    pub fn is_register(&self) -> bool {
        self.child.is_none() && self.signal.class == Class::Register
    }

    /// Whether this block must give it a value in every clock.
    pub fn is_combinational(&self) -> bool {
        let is_input = self.signal.direction == Some(Direction::In);
        matches!(self.signal.class, Class::Net | Class::Clock) && is_input == self.child.is_some()
    }

    pub fn is_own_port(&self) -> bool {
        self.child.is_none() && self.signal.direction.is_some()
    }
}

pub struct Nets<'a> {
    pub all: Vec<Net<'a>>,
    by_path: HashMap<String, NetId>,
}

impl<'a> Nets<'a> {
    pub fn of(scope: &'a Scope) -> Self {
        let own = scope.signals.iter();
        let mut all: Vec<_> =
            own.map(|signal| Net { signal, child: None, path: signal.name.clone() }).collect();
        for (index, child) in scope.children.iter().enumerate() {
            for signal in child.signals.iter().filter(|signal| signal.direction.is_some()) {
                let path = format!("{}${}", child.name, signal.name);
                all.push(Net { signal, child: Some(index), path });
            }
        }
        let by_path = all.iter().enumerate().map(|(id, net)| (net.path.clone(), id)).collect();
        Self { all, by_path }
    }

    pub fn find(&self, path: &str) -> Option<NetId> {
        self.by_path.get(path).copied()
    }
}
