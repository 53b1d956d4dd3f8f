//! rust-hdl's simulator, with a clock of our own.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rust_hdl::core::prelude::{Block, Logic, Probe, simulate, write_vcd_change, write_vcd_header};
use rust_hdl::core::vcd_probe::VCDProbe;

use super::Simulator;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{ClockLevel, Direction, Hardware, PortInfo, Word};

/// A change takes one pass for each block that it crosses, so only a loop needs more.
const MOST_PASSES: usize = 200;
const HALF_CLOCK: u64 = 5;

pub struct RustHdl {
    top: Top,
    trace: Option<Trace>,
    inputs: Vec<&'static str>,
    outputs: Vec<&'static str>,
    client_clock: Option<usize>,
}

/// Lets rust-hdl's generic functions take a block whose type is known only at run time.
struct Top(Box<dyn Hardware>);

impl Logic for Top {
    fn update(&mut self) {}
}

impl Block for Top {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.0.update_all();
    }

    fn has_changed(&self) -> bool {
        self.0.has_changed()
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}

/// rust-hdl panics if a write fails, so it writes to memory, and we pass that on.
#[derive(Clone, Default)]
struct SharedBuffer(Rc<RefCell<Vec<u8>>>);

impl Write for SharedBuffer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Trace {
    probe: VCDProbe<SharedBuffer>,
    buffer: SharedBuffer,
    file: BufWriter<File>,
    path: PathBuf,
    time: u64,
}

impl Trace {
    fn start(path: &Path, top: &Top) -> Result<Self, Error> {
        let file = BufWriter::new(File::create(path).map_err(Error::file("write", path))?);
        let buffer = SharedBuffer::default();
        Ok(Self {
            probe: write_vcd_header(buffer.clone(), top),
            buffer,
            file,
            path: path.to_owned(),
            time: 0,
        })
    }

    fn record(mut self, top: &Top) -> Result<Self, Error> {
        self.probe.timestamp(self.time).map_err(Error::file("write", &self.path))?;
        self.probe = write_vcd_change(self.probe, top);
        self.file.write_all(&self.buffer.0.take()).map_err(Error::file("write", &self.path))?;
        self.time += HALF_CLOCK;
        Ok(self)
    }
}

impl RustHdl {
    pub fn start(design: &Design, trace: Option<&Path>) -> Result<Self, Error> {
        let top = Top(design.subject.circuit().hardware().0);
        let [inputs, outputs] = [Direction::In, Direction::Out]
            .map(|direction| design.ports_of(direction).map(|port| port.name).collect());
        Ok(Self {
            trace: trace.map(|path| Trace::start(path, &top)).transpose()?,
            top,
            inputs,
            outputs,
            client_clock: design.client_clock(),
        })
    }

    fn set_clocks(&mut self, clk: bool, client_clk: bool) {
        self.top.0.domain().0.next = ClockLevel(clk);
        self.top.0.each_field(&mut |name, field| {
            if let Some(clock) = field.as_clock().filter(|_| name == PortInfo::CLIENT_CLOCK) {
                clock.next = ClockLevel(client_clk);
            }
        });
    }

    fn settle(&mut self) -> Result<(), Error> {
        if !simulate(&mut self.top, MOST_PASSES) {
            return Err(Error::Internal("the design has a combinational loop".to_owned()));
        }
        self.trace = self.trace.take().map(|trace| trace.record(&self.top)).transpose()?;
        Ok(())
    }
}

impl Simulator for RustHdl {
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error> {
        self.top.0.visit_ports(&mut |port| {
            if let Some(place) = self.inputs.iter().position(|&name| name == port.name()) {
                port.drive(&inputs[place]);
            }
        });
        self.set_clocks(false, false);
        self.settle()?;
        self.top.0.visit_ports(&mut |port| {
            if let Some(place) = self.outputs.iter().position(|&name| name == port.name()) {
                outputs[place] = Some(port.read());
            }
        });

        // One pass clocks every register. What follows from it settles with the next inputs.
        let is_client_edge = self.client_clock.is_some_and(|place| inputs[place].any());
        self.set_clocks(!is_client_edge, is_client_edge);
        self.top.update_all();
        if self.trace.is_some() { self.settle() } else { Ok(()) }
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        let Some(mut trace) = self.trace else { return Ok(()) };
        trace.file.flush().map_err(Error::file("write", &trace.path))
    }
}
