//! The compiled simulator, on the design's netlist.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use super::Simulator;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, Word};
use crate::netlist::simulator::{Clock, PortSlots, Simulation, Visible};

pub struct Native {
    simulation: Simulation,
    clocks: Vec<Clock>,
    inputs: Vec<PortSlots>,
    outputs: Vec<PortSlots>,
    /// Empty if there is no waveform.
    trace: PathBuf,
}

impl Native {
    pub fn start(design: &Design, trace: Option<&Path>) -> Result<Self, Error> {
        let mut simulation = Simulation::new(match trace {
            Some(_) => design.compile(Visible::EverySignal)?,
            None => design.compiled()?,
        });
        if let Some(path) = trace {
            File::create(path)
                .and_then(|file| simulation.trace(design.name(), BufWriter::new(file)))
                .map_err(Error::file("write", path))?;
        }
        let ports = |direction, find: fn(&Simulation, &str) -> Option<PortSlots>| {
            let missing = |name| Error::Internal(format!("the netlist has no port {name}"));
            let names = design.ports_of(direction).map(|port| &port.name);
            names
                .map(|name| find(&simulation, name).ok_or_else(|| missing(name)))
                .collect::<Result<_, _>>()
        };
        Ok(Self {
            clocks: simulation.clocks(),
            inputs: ports(Direction::In, Simulation::input)?,
            outputs: ports(Direction::Out, Simulation::output)?,
            trace: trace.map(Path::to_owned).unwrap_or_default(),
            simulation,
        })
    }
}

fn written(result: io::Result<()>, trace: &Path) -> Result<(), Error> {
    result.map_err(|error| Error::file("write", trace)(error))
}

impl Simulator for Native {
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error> {
        self.inputs.iter().zip(inputs).for_each(|(port, value)| self.simulation.set(port, value));
        written(self.simulation.step(&self.clocks), &self.trace)?;
        for (port, output) in self.outputs.iter().zip(outputs) {
            self.simulation.get(port, output.get_or_insert_default());
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        written(self.simulation.finish(), &self.trace)
    }
}
