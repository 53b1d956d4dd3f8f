//! The stand-alone Verilog test bench that comes with a generated design.

use std::fmt::Write;

use super::axis_driver::AxisDriver;
use super::bench_files::{SEED, SelfCheck};
use super::driver::{Driver, Watcher};
use super::link_check::link_check;
use super::packet_check::packet_check;
use super::template::fill_bench;
use crate::Error;
use crate::cores::Design;
use crate::cores::axis::designs::AxisCore;
use crate::cores::contract::Length;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::{Direction, PortInfo, Word};

struct Recorder {
    output_widths: Vec<usize>,
    text: String,
    clocks: usize,
}

impl Watcher for Recorder {
    fn clock(&mut self, inputs: &[Word], expected: &[Option<Word>]) -> Result<(), Error> {
        let checked = Word::from_bits(expected.iter().map(Option::is_some));
        let outputs = expected.iter().zip(&self.output_widths);
        let outputs =
            outputs.map(|(value, &width)| value.clone().unwrap_or_else(|| Word::zero(width)));
        self.text.push('8');
        for field in inputs.iter().cloned().chain([checked]).chain(outputs) {
            let _ = write!(self.text, "_{field:x}");
        }
        self.text.push('\n');
        self.clocks += 1;
        Ok(())
    }
}

pub fn self_check(design: &Design) -> Result<SelfCheck, Error> {
    if let Some(codec) = design.circuit_as::<PacketCodec>() {
        return Ok(packet_check(design, codec));
    }
    match design.line_link() {
        Some(link) => link_check(design, link.as_ref()),
        None => clock_by_clock(design),
    }
}

/// Runs the brief stimulus past the model alone.
fn record(design: &Design, recorder: Recorder) -> Result<Recorder, Error> {
    if let Some(wrapped) = design.circuit_as::<AxisCore>() {
        let mut driver = AxisDriver::new(design, wrapped, SEED, recorder);
        return driver.exercise(Length::Brief).map(|()| driver.watcher);
    }
    let mut driver = Driver::new(design, design.core()?, SEED, recorder);
    driver.exercise(Length::Brief).map(|()| driver.watcher)
}

fn clock_by_clock(design: &Design) -> Result<SelfCheck, Error> {
    let field = |port: &PortInfo| (port.name, port.width);
    let inputs: Vec<_> = design.ports_of(Direction::In).map(field).collect();
    let outputs: Vec<_> = design.ports_of(Direction::Out).map(field).collect();
    let fields = [inputs.as_slice(), &[("checked", outputs.len())], &outputs].concat();
    let names: Vec<_> = fields.iter().map(|field| field.0).collect();
    let text = format!("// 8, then {}. Bit n of checked is for output n.\n", names.join(", "));
    let output_widths = outputs.iter().map(|output| output.1).collect();
    let recorded = record(design, Recorder { output_widths, text, clocks: 0 })?;

    let low = |index: usize| {
        fields[index..].iter().map(|field| field.1.next_multiple_of(4)).sum::<usize>()
    };
    let bits = |index: usize| {
        format!("vector[{}:{}]", low(index + 1) + fields[index].1 - 1, low(index + 1))
    };
    let drive = |index: usize| format!("            {} = {};", names[index], bits(index));
    let check = |output: usize| {
        let (index, checked) = (inputs.len() + 1 + output, low(inputs.len() + 1) + output);
        let (name, expected) = (names[index], bits(index));
        format!(
            "            if (vector[{checked}] && {name} !== {expected}) begin
                $display(\"FAIL: clock %0d: {name} is %h, expected %h\", clock_number, {name}, {expected});
                $fatal;
            end"
        )
    };
    let values = [
        ("CLOCKS", recorded.clocks.to_string()),
        ("SMOOTHED_CHECKS", smoothed_checks(design, recorded.clocks)),
        ("VECTOR_TOP", (low(0) + 3).to_string()),
        ("DRIVES", (0..inputs.len()).map(drive).collect::<Vec<_>>().join("\n")),
        ("CHECKS", (0..outputs.len()).map(check).collect::<Vec<_>>().join("\n")),
    ];
    let values = values.each_ref().map(|(key, value)| (*key, value.as_str()));
    let bench = fill_bench(include_str!("../../sim/templates/self_check.v"), design, &values);
    Ok(SelfCheck { bench, vectors: recorded.text })
}

/// Nothing, unless the core has tributaries on smoothed clocks.
fn smoothed_checks(design: &Design, clocks: usize) -> String {
    let Some(port) = design.ports.iter().find(|port| port.name == "trib_out_clock") else {
        return String::new();
    };
    let nominal = design.sheet.bits_per_clock * clocks as f64;
    // An oscillator is pulled by under 1%, the stated rate is rounded, and a reset moves each phase.
    let slack = 0.01 * nominal + 0.0005 * clocks as f64 + 2.0 * port.width as f64;
    let values = [
        ("TRIBUTARIES", &*port.width.to_string()),
        ("FEWEST_EDGES", &((nominal - slack) as usize).to_string()),
        ("MOST_EDGES", &((nominal + slack) as usize).to_string()),
    ];
    fill_bench(include_str!("../../sim/templates/smoothed_check.v"), design, &values)
}
