//! The compiled simulator, on the design's netlist.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use super::Simulator;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, PortInfo, Word};
use crate::netlist::simulator::{Clock, PortSlots, Simulation, Visible};

pub struct Native {
    simulation: Simulation,
    clocks: Vec<Clock>,
    /// With its place among the inputs.
    client_clock: Option<(usize, Clock)>,
    /// `None` for that clock.
    inputs: Vec<Option<PortSlots>>,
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
        let missing = |name| Error::Internal(format!("the netlist has no port {name}"));
        let input = |port: &PortInfo| match port.name {
            PortInfo::CLIENT_CLOCK => Ok(None),
            name => simulation.input(name).map(Some).ok_or_else(|| missing(name)),
        };
        let output =
            |port: &PortInfo| simulation.output(port.name).ok_or_else(|| missing(port.name));
        let client_clock = design.client_clock().zip(simulation.clock(PortInfo::CLIENT_CLOCK));
        let mut clocks = simulation.clocks();
        clocks.retain(|&clock| client_clock.is_none_or(|(_, client)| client != clock));
        Ok(Self {
            clocks,
            client_clock,
            inputs: design.ports_of(Direction::In).map(input).collect::<Result<_, _>>()?,
            outputs: design.ports_of(Direction::Out).map(output).collect::<Result<_, _>>()?,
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
        for (port, value) in self.inputs.iter().zip(inputs) {
            port.iter().for_each(|port| self.simulation.set(port, value));
        }
        let rising = match &self.client_clock {
            Some((place, clock)) if inputs[*place].any() => std::slice::from_ref(clock),
            _ => &self.clocks,
        };
        written(self.simulation.step(rising), &self.trace)?;
        for (port, output) in self.outputs.iter().zip(outputs) {
            self.simulation.get(port, output.get_or_insert_default());
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        written(self.simulation.finish(), &self.trace)
    }
}
