//! `gen` and `demo`.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args};
use serde_json::json;

use super::catalogue;
use super::output::{Outcome, heading, report_json, table, verdict};
use super::values::parsed;
use crate::cores::Target;
use crate::flow::{generate, manifest};
use crate::{Error, sim};

const DEFAULT_FOLDER: &str = "rtl_out";
const DEMO_CORES: [&str; 3] = ["transcode-enc", "fec-sync", "4b3t-enc"];

/// Write a design's Verilog, manifest, test bench and FuseSoC core
#[derive(Args)]
pub struct Arguments {
    /// Name of the top module and of the files [default: after the design]
    #[arg(long)]
    name: Option<String>,
    /// Folder to write into [default: rtl_out/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// generic (for any FPGA) or ecp5 (faster there, with the same behaviour)
    #[arg(long, default_value_t)]
    target: Target,
}

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    let (entry, options) = catalogue::chosen(matches)?;
    let Arguments { name, out, target } = parsed(options)?;
    let mut design = entry.design(options)?.for_target(target);
    if let Some(name) = name {
        design = design.named(&name)?;
    }
    let folder = out.unwrap_or_else(|| Path::new(DEFAULT_FOLDER).join(design.name()));
    let paths = generate(&design, &folder)?;
    let mut text = heading(&design);
    text.extend(paths.iter().map(|path| format!("\nwrote {}", path.display())));
    let hints = design.sheet.definitions.iter().filter_map(|definition| definition.hint.as_ref());
    let hints = entry.notes(options).into_iter().chain(hints.cloned());
    text.extend(hints.map(|hint| format!("\nnote: {hint}")));
    let mut json = manifest(&design);
    json["files"] = json!(paths.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>());
    Ok(Outcome { passed: true, text, json })
}

/// Generate the transcoder, the boundary search and the 4B3T mapper, and simulate them
#[derive(Args)]
pub struct DemoArguments {
    /// Folder to write into
    #[arg(long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    out: PathBuf,
}

pub fn demo(arguments: &DemoArguments) -> Result<Outcome, Error> {
    let mut rows = vec![
        ["core", "bits/clock", "latency", "clocks", "mismatches", "result", "Verilog"]
            .map(String::from),
    ];
    let (mut reports, mut passed) = (Vec::new(), true);
    for name in DEMO_CORES {
        let design = catalogue::default_design(name)?;
        let paths = generate(&design, &arguments.out.join(design.name()))?;
        let report = sim::check(&design, &sim::Settings::default())?;
        rows.push([
            name.to_owned(),
            design.sheet.bits_per_clock.to_string(),
            design.latency().to_string(),
            report.cycles.to_string(),
            report.mismatches.to_string(),
            verdict(report.passed).to_owned(),
            paths[0].display().to_string(),
        ]);
        passed &= report.passed;
        reports.push(report_json(&design, &report));
    }
    Ok(Outcome { passed, text: table(&rows), json: json!({ "passed": passed, "cores": reports }) })
}
