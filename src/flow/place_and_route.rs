//! Running Yosys and nextpnr, and reading nextpnr's report.
//!
//! Both run inside the build folder on bare file names of our choosing: the WebAssembly builds
//! see other paths differently, and no text of the user's reaches a tool's script.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::host::Program;

const NETLIST_FILE: &str = "netlist.json";

/// `top` must be an identifier.
pub fn map_to_ecp5(
    yosys: &Program,
    folder: &Path,
    sources: &[&str],
    top: &str,
) -> Result<(), Error> {
    let script =
        format!("read_verilog {}; synth_ecp5 -top {top} -json {NETLIST_FILE}", sources.join(" "));
    yosys.run(folder, ["-q", "-l", "yosys.log", "-p", &script]).map(drop)
}

#[derive(Deserialize)]
pub struct Routed {
    utilization: BTreeMap<String, Usage>,
    fmax: BTreeMap<String, Clock>,
    critical_paths: Vec<CriticalPath>,
}

#[derive(Deserialize)]
struct Usage {
    used: u64,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
    constraint: f64,
}

#[derive(Serialize)]
pub struct ClockTiming {
    pub name: String,
    pub achieved_mhz: f64,
    pub required_mhz: f64,
    pub critical_path: Option<String>,
}

impl ClockTiming {
    pub fn is_met(&self) -> bool {
        self.achieved_mhz >= self.required_mhz
    }
}

#[derive(Deserialize)]
struct CriticalPath {
    from: String,
    to: String,
    path: Vec<Step>,
}

#[derive(Deserialize)]
struct Step {
    net: Option<String>,
    to: Endpoint,
}

#[derive(Deserialize)]
struct Endpoint {
    cell: String,
}

/// Places and routes the netlist that [`map_to_ecp5`] left in `folder`.
pub fn route(
    nextpnr: &Program,
    folder: &Path,
    arguments: &[String],
    seed: usize,
) -> Result<Routed, Error> {
    let (seed, log, report) =
        (seed.to_string(), format!("nextpnr-{seed}.log"), format!("report-{seed}.json"));
    let own = [
        "-q",
        "--json",
        NETLIST_FILE,
        "--timing-allow-fail",
        "--seed",
        &seed,
        "-l",
        &log,
        "--report",
        &report,
    ];
    if let Err(error) = nextpnr.run(folder, arguments.iter().map(String::as_str).chain(own)) {
        let log = fs::read_to_string(folder.join(&log)).unwrap_or_default();
        return Err(shortage(&log).map_or(error, |shortage| nextpnr.failure(shortage)));
    }
    let path = folder.join(report);
    let text = fs::read_to_string(&path).map_err(Error::file("read", &path))?;
    serde_json::from_str(&text)
        .map_err(|error| nextpnr.failure(format!("its report cannot be read: {error}")))
}

/// Reads the log's table of utilisation, whose lines end like `TRELLIS_FF:  900/  24288  3%`.
fn shortage(log: &str) -> Option<String> {
    log.lines().filter(|line| line.ends_with('%')).find_map(|line| {
        let (cell, counts) = line.strip_prefix("Info:")?.split_once(':')?;
        let mut numbers =
            counts.split(['/', ' ', '\t']).filter_map(|number| number.parse::<u64>().ok());
        let (needed, available) = (numbers.next()?, numbers.next()?);
        (needed > available).then(|| too_large(cell.trim(), needed, available))
    })
}

pub fn too_large(cell: &str, needed: u64, available: u64) -> String {
    format!(
        "the design does not fit: it needs {needed} {cell} and the part has {available}; \
         take a larger part, or reduce --parallel, --phases, --lanes or --blocks"
    )
}

impl Routed {
    pub fn used(&self, cell: &str) -> u64 {
        self.utilization.get(cell).map_or(0, |usage| usage.used)
    }

    /// That of the slowest clock.
    pub fn fmax_mhz(&self) -> Option<f64> {
        self.fmax.values().map(|clock| clock.achieved).min_by(f64::total_cmp)
    }

    pub fn clocks(&self) -> Vec<ClockTiming> {
        let timing = |(net, clock): (&String, &Clock)| ClockTiming {
            name: net.trim_start_matches("$glbnet$").to_owned(),
            achieved_mhz: clock.achieved,
            required_mhz: clock.constraint,
            critical_path: self.critical_path_of(net),
        };
        self.fmax.iter().map(timing).collect()
    }

    /// The ends of the longest path between two registers.
    pub fn critical_path(&self) -> Option<String> {
        self.fmax.keys().find_map(|net| self.critical_path_of(net))
    }

    fn critical_path_of(&self, clock: &str) -> Option<String> {
        let is_clocked = |path: &&CriticalPath| path.from.ends_with(clock) && path.from == path.to;
        let steps = &self.critical_paths.iter().find(is_clocked)?.path;
        // Yosys names a cell after a net near it, followed by the cells between.
        let signal = |name: &str| {
            ["_TRELLIS_", "_LUT4_", "_CCU2C_", "_PFUMX_", "$"]
                .iter()
                .fold(name, |name, cell| {
                    name.split(cell).next().filter(|start| !start.is_empty()).unwrap_or(name)
                })
                .to_owned()
        };
        let start = steps.iter().find_map(|step| step.net.as_deref())?;
        Some(format!("{} to {}", signal(start), signal(&steps.last()?.to.cell)))
    }
}

#[cfg(test)]
mod tests {
    use super::shortage;

    #[test]
    fn a_design_that_does_not_fit_is_explained() {
        let fits = "Info: \t          TRELLIS_FF:     900/  24288     3%\n";
        let overflows = "Info: \t        TRELLIS_COMB:   30000/  24288   123%\n";
        assert_eq!(shortage(fits), None);
        let message = shortage(&[fits, overflows].concat()).unwrap();
        assert!(message.contains("needs 30000 TRELLIS_COMB and the part has 24288"), "{message}");
    }
}
