//! Icarus Verilog, stepped through a pair of pipes.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout};

use super::Simulator;
use crate::Error;
use crate::cores::Design;
use crate::hdl::{Direction, Word};
use crate::host::{Process, Program, write_file};
use crate::sim::template::fill_bench;

const REMEDY: &str = "install Icarus Verilog (Debian and Ubuntu: apt install iverilog)";

pub fn compiler() -> Result<Program, Error> {
    Program::find("iverilog", ["iverilog"], REMEDY)
}

pub struct Icarus {
    runtime: Program,
    process: Process,
    to_bench: ChildStdin,
    from_bench: BufReader<ChildStdout>,
    output_widths: Vec<usize>,
}

fn bridge(design: &Design) -> String {
    let names = |direction| design.ports_of(direction).map(|port| port.name).collect::<Vec<_>>();
    let (mut inputs, outputs) = (names(Direction::In), names(Direction::Out));
    let (clocks, rising) = match design.client_clock() {
        Some(place) => {
            inputs[place] = "is_client_edge";
            ("{client_clk, clk}", "is_client_edge ? 2'b10 : 2'b01")
        }
        None => ("clk", "1'b1"),
    };
    inputs.reverse();
    let input_bits: usize = design.ports_of(Direction::In).map(|port| port.width).sum();
    fill_bench(
        include_str!("../../../sim/templates/icarus_bridge.v"),
        design,
        &[
            ("INPUT_TOP", &(input_bits - 1).to_string()),
            ("INPUTS", &inputs.join(", ")),
            ("CLOCKS", clocks),
            ("RISING", rising),
            ("FORMATS", &" %h".repeat(outputs.len())),
            ("OUTPUTS", &outputs.join(", ")),
        ],
    )
}

impl Icarus {
    pub fn start(design: &Design, folder: &Path, is_traced: bool) -> Result<Self, Error> {
        let (compiler, runtime) = (compiler()?, Program::find("vvp", ["vvp"], REMEDY)?);
        write_file(&folder.join("design.v"), &design.verilog()?)?;
        write_file(&folder.join("bridge.v"), &bridge(design))?;
        compiler.run(folder, ["-g2005", "-o", "bridge.vvp", "bridge.v", "design.v"])?;
        let arguments = ["-n", "bridge.vvp"].into_iter().chain(is_traced.then_some("+trace"));
        let (process, to_bench, from_bench) = runtime.start(folder, arguments)?;
        let output_widths = design.ports_of(Direction::Out).map(|port| port.width).collect();
        Ok(Self {
            runtime,
            process,
            to_bench,
            from_bench: BufReader::new(from_bench),
            output_widths,
        })
    }
}

impl Simulator for Icarus {
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error> {
        let failure = |error: std::io::Error| self.runtime.failure(error);
        self.to_bench
            .write_all(format!("{:x}\n", Word::concat(inputs)).as_bytes())
            .map_err(failure)?;
        let mut line = String::new();
        while !line.starts_with('>') {
            line.clear();
            if self.from_bench.read_line(&mut line).map_err(failure)? == 0 {
                return Err(self.runtime.failure("it stopped before the end of the input"));
            }
        }
        let values = line.split_whitespace().skip(1).zip(&self.output_widths);
        for (output, (digits, &width)) in outputs.iter_mut().zip(values) {
            *output = Word::from_hex(width, digits);
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        drop(self.to_bench);
        match self.process.wait().map_err(|error| self.runtime.failure(error))? {
            status if status.success() => Ok(()),
            status => Err(self.runtime.failure(status)),
        }
    }
}
