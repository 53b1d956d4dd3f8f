//! Verilator. The design is built as a shared library, so that a clock costs only a call.

mod builder;
mod cache;

use std::ffi::{CString, c_char, c_void};
use std::path::Path;

use libloading::Library;

pub use builder::{compiler, verilator};

use super::Simulator;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, PortInfo, Word};
use crate::sim::template::fill;
use builder::Builder;

type Open = unsafe extern "C" fn(*const c_char) -> *mut c_void;
type Clock = unsafe extern "C" fn(*mut c_void, *const u64, *mut u64);
type Close = unsafe extern "C" fn(*mut c_void);

pub struct Verilator {
    bridge: *mut c_void,
    clock: Clock,
    close: Close,
    input_limbs: Vec<u64>,
    output_limbs: Vec<u64>,
    output_widths: Vec<usize>,
}

fn limb_count(design: &Design, direction: Direction) -> usize {
    design.ports_of(direction).map(|port| port.width.div_ceil(64)).sum()
}

impl Verilator {
    /// A brief run is over sooner if its model is not optimised.
    pub fn start(design: &Design, trace: Option<&Path>, is_brief: bool) -> Result<Self, Error> {
        let builder = Builder::new()?;
        let path = builder.library(
            design,
            &bridge(design),
            trace.is_some(),
            if is_brief { "-O0" } else { "-Os" },
        )?;
        let failure = |error: libloading::Error| builder.verilator.failure(error);
        let trace = CString::new(trace.unwrap_or(Path::new("")).as_os_str().as_encoded_bytes())
            .unwrap_or_default();
        // SAFETY: the library was built from our bridge, which defines these three functions with
        // these types. It is never unloaded, as Verilator's runtime has thread-local destructors.
        let (bridge, clock, close) = unsafe {
            let library = Box::leak(Box::new(Library::new(&path).map_err(failure)?));
            let open = *library.get::<Open>(b"bridge_open").map_err(failure)?;
            let clock = *library.get::<Clock>(b"bridge_clock").map_err(failure)?;
            let close = *library.get::<Close>(b"bridge_close").map_err(failure)?;
            (open(trace.as_ptr()), clock, close)
        };
        Ok(Self {
            bridge,
            clock,
            close,
            input_limbs: vec![0; limb_count(design, Direction::In)],
            output_limbs: vec![0; limb_count(design, Direction::Out)],
            output_widths: design.ports_of(Direction::Out).map(|port| port.width).collect(),
        })
    }
}

impl Simulator for Verilator {
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error> {
        for (slot, &limb) in self.input_limbs.iter_mut().zip(inputs.iter().flat_map(Word::limbs)) {
            *slot = limb;
        }
        // SAFETY: the bridge is open, and both arrays have the lengths that it was written for.
        unsafe {
            (self.clock)(self.bridge, self.input_limbs.as_ptr(), self.output_limbs.as_mut_ptr())
        };
        let mut limbs = self.output_limbs.iter().copied();
        for (output, &width) in outputs.iter_mut().zip(&self.output_widths) {
            output.get_or_insert_with(|| Word::zero(width)).fill_from(&mut limbs);
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        Ok(())
    }
}

impl Drop for Verilator {
    fn drop(&mut self) {
        // SAFETY: the bridge is open, and is not used again.
        unsafe { (self.close)(self.bridge) }
    }
}

fn bridge(design: &Design) -> String {
    let copies = |direction, macro_name: &str| {
        let mut limb = 0;
        let copy = |port: &PortInfo| {
            limb += port.width.div_ceil(64);
            format!("    {macro_name}({}, {})\n", port.name, limb - port.width.div_ceil(64))
        };
        design.ports_of(direction).map(copy).collect::<String>()
    };
    let (drives, reads) = (copies(Direction::In, "DRIVE"), copies(Direction::Out, "READ"));
    fill(
        include_str!("../../../../sim/templates/verilator_bridge.cpp"),
        &[
            ("DRIVES", &drives),
            ("READS", &reads),
            ("HAS_CLIENT_CLOCK", if design.client_clock().is_some() { "1" } else { "0" }),
        ],
    )
}
