//! A design as a block in someone else's rust-hdl circuit.

use rust_hdl::core::prelude::{
    Bit, Bits, Clock, In, Logic, LogicBlock, Out, Signal, Verilog, Wrapper, block, probe,
};

use super::Design;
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
}

impl<const IN: usize, const OUT: usize> Embedded<IN, OUT> {
    /// Refuses a design whose ports do not add up to `IN` and `OUT` bits.
    pub fn new(design: &Design) -> Result<Self, Error> {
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
            hardware.clock().next = ClockLevel(true);
            hardware.update_all();
            hardware.clock().next = ClockLevel(false);
        }
        let (rst, in_valid, in_data) = (self.rst.val(), self.in_valid.val(), self.in_data.val());
        let mut bits = (0..IN).map(|bit| in_data.get_bit(bit));
        hardware.each_input(&mut |name, port| {
            port.drive(&match name {
                "rst" => rst.into(),
                "in_valid" => in_valid.into(),
                _ => Word::from_bits(bits.by_ref().take(port.read().width())),
            });
        });
        hardware.update_all();
        while hardware.has_changed() {
            hardware.update_all();
        }
        let mut outputs = Vec::new();
        hardware.each_output(&mut |_, port| outputs.push(port.read()));
        self.out_valid.next = outputs[0].any();
        self.out_data.next = Word::concat(&outputs[1..])
            .set_bits()
            .fold(Bits::default(), |bits, bit| bits.replace_bit(bit, true));
    }

    fn connect(&mut self) {
        self.out_valid.connect();
        self.out_data.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Wrapper(self._verilog.clone())
    }
}
