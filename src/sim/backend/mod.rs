//! The three simulators, behind one clock-by-clock interface.

pub mod icarus;
mod native;
mod session;
pub mod verilator;

pub use session::Session;

use crate::error::{Error, named_choices};
use crate::hdl::Word;

/// A simulator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// rust-hdl's own. It needs nothing installed.
    Native,
    /// Icarus Verilog on the emitted Verilog. It also notices unknown values.
    Icarus,
    /// Verilator on the emitted Verilog. The fastest by far, once built.
    Verilator,
}

named_choices!(Backend, "--backend", { Native => "native", Icarus => "icarus", Verilator => "verilator" });

pub trait Simulator {
    /// Applies the inputs, reads the outputs (`None` if unknown), then gives a rising edge.
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error>;

    /// Completes the waveform.
    fn finish(self: Box<Self>) -> Result<(), Error>;
}
