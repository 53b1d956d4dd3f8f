//! The four simulators, behind one clock-by-clock interface.

pub mod icarus;
mod native;
#[cfg(test)]
pub mod recorder;
mod rust_hdl;
mod session;
pub mod verilator;

pub use session::Session;

use crate::error::{Error, named_choices};
use crate::hdl::Word;

/// A simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Compiles the design's netlist to machine code. It is the fastest, and needs nothing installed.
    Native,
    /// Icarus Verilog on the emitted Verilog. It also notices unknown values.
    Icarus,
    /// Verilator on the emitted Verilog.
    Verilator,
    /// rust-hdl's own, on the blocks' Rust. It is slow, and serves as a check on the netlist.
    RustHdl,
}

named_choices!(Backend, "--backend", {
    Native => "native", Icarus => "icarus", Verilator => "verilator", RustHdl => "rust-hdl",
});

pub trait Simulator {
    /// Applies the inputs, reads the outputs (`None` if unknown), then gives a rising edge: to
    /// `client_clk` if that is among the inputs and is 1, and otherwise to `clk`.
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error>;

    /// Completes the waveform.
    fn finish(self: Box<Self>) -> Result<(), Error>;
}
