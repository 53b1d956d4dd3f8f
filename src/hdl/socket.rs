//! A place for a child whose type is known only at run time.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::prelude::{Block, Logic, Probe};

use super::domain::Domain;
use super::field::{Field, Hardware, MadeFrom, Scope};

/// Stands for `P`, a block with no logic whose ports have the same names in the Verilog as the
/// child's. The netlist sees the child itself, so a port that the child lacks must not be used.
pub struct Socket<P> {
    ports: P,
    child: Box<dyn Hardware>,
}

impl<P: Hardware> Socket<P> {
    /// `ports` is told the width of each of the child's ports, or 1 for one that it lacks.
    pub fn new(
        mut child: Box<dyn Hardware>,
        ports: impl FnOnce(&dyn Fn(&str) -> usize) -> P,
    ) -> Self {
        let known = child.ports();
        let mut ports =
            ports(&|name| known.iter().find(|port| port.name == name).map_or(1, |port| port.width));
        let (clock, rst) = ports.domain();
        let domain = Domain::of(clock, rst);
        let (clock, rst) = child.domain();
        domain.pass_to(clock, rst);
        Self { ports, child }
    }
}

/// Copies the inputs, or the outputs, to the ports of the same names.
fn copy(from: &mut dyn Hardware, to: &mut dyn Hardware, are_inputs: bool) {
    from.visit_ports(&mut |source| {
        if source.is_input() == are_inputs {
            let value = source.read();
            to.visit_ports(&mut |port| {
                if port.name() == source.name() {
                    port.drive(&value);
                }
            });
        }
    });
}

impl<P> MadeFrom<Self> for Socket<P> {
    fn made_from(socket: Self) -> Self {
        socket
    }
}

impl<P> Deref for Socket<P> {
    type Target = P;

    fn deref(&self) -> &P {
        &self.ports
    }
}

impl<P> DerefMut for Socket<P> {
    fn deref_mut(&mut self) -> &mut P {
        &mut self.ports
    }
}

impl<P: Hardware> Field for Socket<P> {
    fn adopt(&mut self, label: &str, domain: &Domain) {
        self.ports.adopt(label, domain);
    }

    fn declare<'a>(&'a self, path: &str, note: &'static str, scope: &mut Scope<'a>) {
        let ports = self.ports.scope().signals.into_iter();
        let child = scope.add_child(path, note, self.child.as_ref());
        child.known_as = ports.map(|port| (port.label, port.path)).collect();
    }
}

impl<P> Logic for Socket<P> {
    fn update(&mut self) {}
}

impl<P: Hardware> Block for Socket<P> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.ports.update_all();
        copy(&mut self.ports, self.child.as_mut(), true);
        self.child.update_all();
        copy(self.child.as_mut(), &mut self.ports, false);
    }

    fn has_changed(&self) -> bool {
        self.child.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.child.accept(name, probe);
    }
}
