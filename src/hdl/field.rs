//! What a block is made of, and how it shows that to the netlist and the simulator.

use std::collections::HashMap;

use rust_hdl::core::ast::{Verilog, VerilogExpression, VerilogStatement};
use rust_hdl::core::prelude::Block;

use super::domain::{ClockIn, Domain, Reset};
use super::node::{Node, Title};
use super::port::{Direction, Port, PortInfo};
use super::slice::Shape;
use super::timing::Timing;
use super::word::Word;

pub const CLOCK: &str = "clock";
pub const RESET: &str = "rst";

/// Anything that can be declared in a block.
pub trait Field {
    /// Takes its name in the Verilog, and its block's clock and reset.
    fn adopt(&mut self, _label: &str, _domain: &Domain) {}

    /// Adds itself to its block's scope. `path` is its name as `#[hdl_gen]` spells it.
    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>);

    fn each_port(&mut self, _visit: &mut dyn FnMut(&mut dyn Port)) {}

    fn as_clock(&mut self) -> Option<&mut ClockIn> {
        None
    }
}

/// What may follow the `=` of a field of this type. With no `=` it is `()`.
pub trait MadeFrom<Source> {
    fn made_from(source: Source) -> Self;
}

/// A field's name, its documentation and itself.
pub type Declared<'a> = (&'static str, &'static str, &'a dyn Field);
pub type FieldVisitor<'a> = dyn FnMut(&'static str, &mut dyn Field) + 'a;

/// A block, whatever its type. `block!` implements it.
pub trait Hardware: Block {
    /// The name of its type, and its documentation.
    fn title(&self) -> (&'static str, &'static str);
    fn domain(&mut self) -> (&mut ClockIn, &mut Reset);
    fn fields(&self) -> Vec<Declared<'_>>;
    fn each_field(&mut self, visit: &mut FieldVisitor);

    fn adopt_fields(&mut self) {
        let (clock, rst) = self.domain();
        let domain = Domain::of(clock, rst);
        self.each_field(&mut |name, field| field.adopt(name, &domain));
    }

    /// Every port but the clock, in no particular order.
    fn visit_ports(&mut self, visit: &mut dyn FnMut(&mut dyn Port)) {
        visit(self.domain().1);
        self.each_field(&mut |_, field| field.each_port(visit));
    }

    fn scope(&self) -> Scope<'_> {
        let mut scope = Scope::new(self.hdl());
        for (name, note, field) in self.fields() {
            field.declare(name, note, &mut scope);
        }
        scope.place_late_ports();
        scope
    }

    /// Every port but the clock: inputs, then outputs.
    fn ports(&self) -> Vec<PortInfo> {
        let is_listed =
            |it: &Signal| it.class != Class::Clock || it.label == PortInfo::CLIENT_CLOCK;
        let signals = self.scope().signals.into_iter().filter(is_listed);
        let mut ports = Vec::from_iter(signals.filter_map(|signal| {
            Some(PortInfo::new(&signal.label, signal.direction?, signal.shape.width()))
        }));
        ports.sort_by_key(|port| port.direction == Direction::Out);
        ports
    }
}

impl<H: Hardware> Field for H {
    fn adopt(&mut self, _: &str, domain: &Domain) {
        let (clock, rst) = self.domain();
        domain.pass_to(clock, rst);
    }

    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>) {
        scope.add_child(path, note, self);
    }
}

impl<F: Field> Field for Vec<F> {
    fn adopt(&mut self, label: &str, domain: &Domain) {
        for (index, element) in self.iter_mut().enumerate() {
            element.adopt(&format!("{label}_{index}"), domain);
        }
    }

    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>) {
        for (index, element) in self.iter().enumerate() {
            element.declare(&format!("{path}${index}"), if index == 0 { note } else { "" }, scope);
        }
    }

    fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn Port)) {
        self.iter_mut().for_each(|element| element.each_port(visit));
    }
}

impl<F: MadeFrom<I::Item>, I: IntoIterator> MadeFrom<I> for Vec<F> {
    fn made_from(sources: I) -> Self {
        sources.into_iter().map(F::made_from).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Class {
    /// A wire, a register or a delay.
    Value(Timing),
    Clock,
    Constant(Word),
}

#[derive(Clone)]
pub struct Signal {
    pub path: String,
    /// Its name in the Verilog.
    pub label: String,
    pub note: String,
    pub class: Class,
    /// `None` for a local signal.
    pub direction: Option<Direction>,
    pub shape: Shape,
}

impl Signal {
    /// One bit, named after its path.
    pub fn new(path: &str, note: &str, class: Class, direction: Option<Direction>) -> Self {
        let (path, label) = (path.to_owned(), path.replace('$', "_"));
        Self { path, label, note: note.to_owned(), class, direction, shape: 1.into() }
    }
}

/// A value that exists only while the design is elaborated.
#[derive(Clone, Copy)]
pub enum Parameter {
    Number(usize),
    Choice(bool),
}

pub struct Child<'a> {
    pub path: String,
    /// What its instance and its pins are named after.
    pub label: String,
    pub note: &'static str,
    pub hardware: &'a dyn Hardware,
    /// By their names in the Verilog, ports that its parent knows by another path than its own.
    pub known_as: HashMap<String, String>,
}

/// What one block declares.
pub struct Scope<'a> {
    pub code: Verilog,
    /// In place of the name and the documentation of the block's type.
    pub title: Option<&'a Title>,
    /// What a leaf is, in place of code.
    pub node: Option<&'a Node>,
    /// The clock and the reset come first.
    pub signals: Vec<Signal>,
    pub parameters: Vec<(String, Parameter)>,
    pub children: Vec<Child<'a>>,
    /// Ports to list after the last signal whose path starts so.
    pub(super) late_ports: Vec<(Signal, &'static str)>,
}

impl<'a> Scope<'a> {
    pub(super) fn add_child(
        &mut self,
        path: &str,
        note: &'static str,
        hardware: &'a dyn Hardware,
    ) -> &mut Child<'a> {
        let (path, label, known_as) = (path.to_owned(), path.replace('$', "_"), HashMap::new());
        self.children.push(Child { path, label, note, hardware, known_as });
        self.children.last_mut().expect("one was just added")
    }

    fn new(code: Verilog) -> Self {
        let assigns_reset = |statement: &VerilogStatement| {
            matches!(statement, VerilogStatement::Assignment(VerilogExpression::Signal(target), _)
                if target.strip_suffix("$next") == Some(RESET))
        };
        let takes_reset = match &code {
            Verilog::Combinatorial(code) => !code.iter().any(assigns_reset),
            Verilog::Custom(text) => text
                .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                .any(|word| word == RESET),
            _ => false,
        };
        let signals = vec![
            Signal::new(CLOCK, "", Class::Clock, Some(Direction::In)),
            Signal::new(
                RESET,
                "",
                Class::Value(Timing::WIRE),
                takes_reset.then_some(Direction::In),
            ),
        ];
        let (parameters, children, late_ports) = Default::default();
        Self { code, title: None, node: None, signals, parameters, children, late_ports }
    }

    fn place_late_ports(&mut self) {
        for (port, after) in std::mem::take(&mut self.late_ports) {
            let before = self.signals.iter().rposition(|signal| signal.path.starts_with(after));
            self.signals.insert(before.map_or(self.signals.len(), |index| index + 1), port);
        }
    }
}
