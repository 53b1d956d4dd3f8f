//! How our signals present themselves to rust-hdl's probes, and so in its waveforms.

use rust_hdl::core::prelude::{
    Atom, AtomKind, PinConstraint, Probe, TypeDescriptor, TypeKind, VCDValue, VerilogLiteral,
};
use rust_hdl::core::signal::get_signal_id;

use super::word::Word;

pub struct AtomId(usize);

impl Default for AtomId {
    fn default() -> Self {
        Self(get_signal_id())
    }
}

impl AtomId {
    pub fn show(&self, name: &str, value: &Word, probe: &mut dyn Probe) {
        probe.visit_atom(name, &Snapshot { id: self.0, value });
    }
}

struct Snapshot<'a> {
    id: usize,
    value: &'a Word,
}

impl Atom for Snapshot<'_> {
    fn bits(&self) -> usize {
        self.value.width()
    }

    /// The netlist checks that, bit by bit.
    fn connected(&self) -> bool {
        true
    }

    /// No probe asks; the simulator uses `Block::has_changed`.
    fn changed(&self) -> bool {
        false
    }

    fn kind(&self) -> AtomKind {
        AtomKind::LocalSignal
    }

    fn descriptor(&self) -> TypeDescriptor {
        TypeDescriptor { name: "word".to_owned(), kind: TypeKind::Bits(self.bits()) }
    }

    fn vcd(&self) -> VCDValue {
        VCDValue::Vector(self.value.bits().rev().map(vcd::Value::from).collect())
    }

    fn id(&self) -> usize {
        self.id
    }

    fn verilog(&self) -> VerilogLiteral {
        self.value.index().into()
    }

    fn constraints(&self) -> Vec<PinConstraint> {
        Vec::new()
    }
}
