//! `synth`.

use std::path::PathBuf;

use clap::{ArgMatches, Args};
use serde_json::json;

use super::catalogue;
use super::output::{Outcome, report_json, spinner, table, timed_part, verdict};
use super::values::{count, parsed, real_in};
use crate::Error;
use crate::bsp::{Part, SpeedLimit};
use crate::flow::{SynthSettings, synthesise};
use crate::hdl::Target;
use crate::number::Unit;

/// Measure a design's size and speed on an ECP5, with Yosys and nextpnr
#[derive(Args)]
pub struct Arguments {
    /// Device: LFE5U-12F, -25F, -45F or -85F, or LFE5UM- or LFE5UM5G- with 25F, 45F or 85F
    /// [default: LFE5UM-85F]
    #[arg(long)]
    part: Option<String>,
    /// Speed grade: 6, 7 or 8 [default: 8; with --part the slowest of that device]
    #[arg(long, value_name = "GRADE", value_parser = count("6, 7 or 8"))]
    speed: Option<usize>,
    /// ecp5 uses the block RAM's output register; generic is what `gen` writes by default
    #[arg(long, default_value_t = Target::Ecp5)]
    target: Target,
    /// Place and route with seeds 1 to K and take the median; up to 32
    #[arg(long, value_name = "K", default_value_t = SynthSettings::default().seeds, value_parser = count("from 1 to 32"))]
    seeds: usize,
    /// Exit with 1 if the design is slower than this
    #[arg(long, value_name = "MHZ", value_parser = real_in(0.0..=1e7, Unit::Megahertz, "from 0 to 10^7 MHz"))]
    min_mhz: Option<f64>,
    /// Keep the tools' logs and the netlist in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    let (entry, options) = catalogue::chosen(matches)?;
    let Arguments { part, speed, target, seeds, min_mhz, out } = parsed(options)?;
    let design = entry.design(options)?.for_target(target);
    let part = match part {
        Some(device) => Part::new(&device, speed)?,
        None => speed.map_or(Ok(Part::reference()), |grade| Part::reference().of_grade(grade))?,
    };
    let settings = SynthSettings { part, seeds, keep_in: out, progress: spinner(None) };
    let report = synthesise(&design, &settings)?;
    let passed = min_mhz.is_none_or(|least| report.fmax_mhz >= least);
    let by_seed: Vec<_> = report.fmax_mhz_by_seed.iter().map(|mhz| format!("{mhz:.0}")).collect();
    let limit = match report.limited_by {
        SpeedLimit::Logic => report.limited_by.to_string(),
        silicon => format!("{silicon}; nextpnr gives {:.1} MHz", report.routed_mhz),
    };
    let mut rows = vec![
        ("part", timed_part(&report.part, &report.timed_as)),
        ("target", target.to_string()),
        ("LUT4", report.lut4.to_string()),
        ("flip-flops", report.ff.to_string()),
        ("block RAMs", report.bram.to_string()),
        ("Fmax", format!("{:.1} MHz (median of {})", report.fmax_mhz, by_seed.join(", "))),
        ("limited by", limit),
        ("payload", format!("{:.2} Gb/s", report.gbps)),
        ("latency", format!("{} clocks", report.latency)),
    ];
    rows.extend(report.critical_path.clone().map(|path| ("slowest path", path)));
    rows.extend(min_mhz.map(|least| ("timing", format!("{} at {least} MHz", verdict(passed)))));
    let rows: Vec<_> = rows.into_iter().map(|(label, value)| [label.to_owned(), value]).collect();
    let mut json = report_json(&design, &report);
    json["target"] = json!(target.to_string());
    json["passed"] = json!(passed);
    Ok(Outcome { passed, text: format!("{}\n{}", design.arguments(), table(&rows)), json })
}
