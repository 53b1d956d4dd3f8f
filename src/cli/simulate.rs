//! `sim`.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, value_parser};
use serde_json::json;

use super::catalogue::{self, Entry, Kind};
use super::options::parsed;
use super::output::{Outcome, report_json, spinner, verdict};
use crate::Error;
use crate::cores::Design;
use crate::sim::{self, Backend, FrameCounts, Report, Settings, Traffic};

const MOST_CYCLES: u64 = 10_000_000_000;
const MOST_FRAMES: u64 = 100_000_000;

/// Simulate a design clock by clock against its golden model
#[derive(Args)]
pub struct Arguments {
    /// native (needs nothing installed), or icarus or verilator (both run the emitted Verilog)
    #[arg(long, default_value_t = Backend::Native)]
    backend: Backend,
    /// Seed of all that is random
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Write a waveform of every signal
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Repeat the stimulus with new data for at least this many clocks, up to 10^10
    #[arg(long, value_name = "CLOCKS", default_value_t = 0, value_parser = value_parser!(u64).range(..=MOST_CYCLES))]
    cycles: u64,
}

#[derive(Args)]
struct TrafficArguments {
    /// Send the Ethernet frames of a pcap or pcapng file
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Write the frames that arrive intact, as pcap
    #[arg(long, value_name = "FILE")]
    pcap_out: Option<PathBuf>,
    /// Random frames to send in place of a capture, up to 10^8
    #[arg(long, value_name = "COUNT", default_value_t = Traffic::default().frames, conflicts_with = "pcap")]
    #[arg(value_parser = value_parser!(u64).range(1..=MOST_FRAMES))]
    frames: u64,
}

pub fn with_traffic(entry: &Entry, design: Command) -> Command {
    match entry.kind {
        Kind::Core(_) => design,
        Kind::Link(_) => TrafficArguments::augment_args(design),
    }
}

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    let (entry, options) = catalogue::chosen(matches)?;
    let Arguments { backend, seed, vcd, cycles } = parsed(options)?;
    let settings = Settings { backend, seed, vcd, cycles, progress: spinner(Some("clocks")) };
    let (report, design) = match entry.kind {
        Kind::Core(build) => {
            let design = build(options)?;
            (sim::check(&design, &settings)?, design)
        }
        Kind::Link(build) => {
            let TrafficArguments { pcap, pcap_out, frames } = parsed(options)?;
            let link = build(options)?;
            (sim::carry(&link, &Traffic { pcap, frames, pcap_out }, &settings)?, link.into_design())
        }
    };
    let mut json = report_json(&design, &report);
    json["backend"] = json!(backend.to_string());
    json["seed"] = json!(seed);
    json["latency"] = json!(design.latency());
    Ok(Outcome { passed: report.passed, text: describe(&design, &settings, &report), json })
}

fn describe(design: &Design, settings: &Settings, report: &Report) -> String {
    let Report { cycles, words_in, words_out, mismatches, .. } = report;
    let mut lines = vec![
        design.arguments(),
        format!(
            "{}, seed {}: {cycles} clocks, {words_in} words in, {words_out} out",
            settings.backend, settings.seed
        ),
        format!(
            "{mismatches} mismatches against the model, at a latency of {} clocks",
            design.latency()
        ),
    ];
    lines.extend(report.first_mismatches.iter().map(|mismatch| format!("  {mismatch}")));
    if *words_out == 0 {
        lines.push("no word came out".to_owned());
    }
    if let Some(FrameCounts {
        frames_sent,
        frames_intact,
        frames_flagged,
        frames_lost,
        frames_corrupt,
        ..
    }) = report.frames
    {
        lines.push(format!(
            "{frames_sent} frames sent: {frames_intact} intact, {frames_flagged} flagged, \
             {frames_lost} lost, {frames_corrupt} corrupt"
        ));
    }
    lines.push(verdict(report.passed).to_owned());
    lines.join("\n")
}
