//! A design as a block in someone else's rust-hdl circuit.

use std::collections::HashMap;
use std::ops::Range;

use rust_hdl::core::prelude::{
    Bit, Bits, Clock, In, Logic, LogicBlock, Out, Signal, Verilog, Wrapper, block, probe,
};

use super::Design;
use super::axis::designs::AxisCore;
use crate::error::{Error, ParameterError};
use crate::hdl::{ClockLevel, Direction, Hardware, Word};

/// The ports that have signals of their own.
const CONTROL_PORTS: [&str; 3] = ["rst", "in_valid", "out_valid"];

/// A [`Design`] with rust-hdl's own signals, for its simulator and its `generate_verilog`.
///
/// A design's further ports lie above its data in `in_data` and `out_data`, in the order of its
/// manifest. Each instance brings its Verilog, so two in one circuit need different names.
/// `examples/own_design.rs` shows one in use.
#[derive(LogicBlock)]
pub struct Embedded<const IN: usize, const OUT: usize> {
    /// The design's `clk`.
    pub clock: Signal<In, Clock>,
    /// Synchronous, active high.
    pub rst: Signal<In, Bit>,
    /// The inputs hold a word.
    pub in_valid: Signal<In, Bit>,
    /// Every other input.
    pub in_data: Signal<In, Bits<IN>>,
    /// The outputs hold a word.
    pub out_valid: Signal<Out, Bit>,
    /// Every other output.
    pub out_data: Signal<Out, Bits<OUT>>,
    _hardware: Box<dyn Hardware>,
    _verilog: Wrapper,
    /// The bits of each further port in `in_data` or `out_data`.
    _places: HashMap<&'static str, Range<usize>>,
}

impl<const IN: usize, const OUT: usize> Embedded<IN, OUT> {
    /// Refuses a design whose ports do not add up to `IN` and `OUT` bits, or are AXI4-Stream's.
    pub fn new(design: &Design) -> Result<Self, Error> {
        if design.circuit_as::<AxisCore>().is_some() {
            let allowed = "left out of an embedded design";
            return Err(ParameterError::new("--axis", "given", allowed).into());
        }
        let mut places = HashMap::new();
        let mut connections = Vec::from(CONTROL_PORTS.map(|port| format!(".{port}({port})")));
        for (direction, name, width) in [(Direction::In, "IN", IN), (Direction::Out, "OUT", OUT)] {
            let mut low = 0;
            for port in
                design.ports_of(direction).filter(|port| !CONTROL_PORTS.contains(&port.name))
            {
                connections.push(match width {
                    1 => format!(".{}({direction}_data)", port.name),
                    _ => {
                        format!(".{}({direction}_data[{}:{low}])", port.name, low + port.width - 1)
                    }
                });
                places.insert(port.name, low..low + port.width);
                low += port.width;
            }
            if low != width {
                return Err(ParameterError::new(
                    name,
                    width,
                    format!("{low} for {}", design.arguments()),
                )
                .into());
            }
        }
        Ok(Self {
            clock: Signal::default(),
            rst: Signal::default(),
            in_valid: Signal::default(),
            in_data: Signal::default(),
            out_valid: Signal::default(),
            out_data: Signal::default(),
            _hardware: design.subject.circuit().hardware().0,
            _places: places,
            _verilog: Wrapper {
                code: format!(
                    "{} core (.clk(clock), {});\n",
                    design.name(),
                    connections.join(", ")
                ),
                cores: design.verilog()?,
            },
        })
    }
}

impl<const IN: usize, const OUT: usize> Logic for Embedded<IN, OUT> {
    fn update(&mut self) {
        let hardware = self._hardware.as_mut();
        if self.clock.pos_edge() {
            hardware.domain().0.next = ClockLevel(true);
            hardware.update_all();
            hardware.domain().0.next = ClockLevel(false);
        }
        let (rst, in_valid, in_data) = (self.rst.val(), self.in_valid.val(), self.in_data.val());
        let in_data = Word::from_bits((0..IN).map(|bit| in_data.get_bit(bit)));
        hardware.visit_ports(&mut |port| match (port.name(), self._places.get(port.name())) {
            ("rst", _) => port.drive(&rst.into()),
            ("in_valid", _) => port.drive(&in_valid.into()),
            (_, Some(bits)) if port.is_input() => port.drive(&in_data.slice(bits.clone())),
            _ => {}
        });
        hardware.update_all();
        while hardware.has_changed() {
            hardware.update_all();
        }
        let mut out_data = Word::zero(OUT);
        hardware.visit_ports(&mut |port| match (port.name(), self._places.get(port.name())) {
            ("out_valid", _) => self.out_valid.next = port.read().any(),
            (_, Some(bits)) if !port.is_input() => out_data.set_slice(bits.clone(), &port.read()),
            _ => {}
        });
        self.out_data.next =
            out_data.set_bits().fold(Bits::default(), |bits, bit| bits.replace_bit(bit, true));
    }

    fn connect(&mut self) {
        self.out_valid.connect();
        self.out_data.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(self._verilog.clone())
    }
}
