//! `sim`.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command};
use serde_json::json;

use super::catalogue::{self, Entry, Kind};
use super::output::{
    Outcome, StandardStream, complain, counted, heading, refuse_report_inside, report_json,
    spinner, verdict,
};
use super::values::{count, count_in, parsed, real_in, seed};
use crate::cores::{Design, Target};
use crate::host::is_standard_output;
use crate::links::Client;
use crate::number::Unit;
use crate::sim::replay::replay;
use crate::sim::word_writer::Raised;
use crate::sim::{
    self, Backend, Channel, FrameCounts, LineCounts, MuxCounts, Report, Settings, Traffic,
    TributaryCounts,
};
use crate::{Error, ParameterError};

const MOST_CYCLES: u64 = 10_000_000_000;
const EVENT_RANGE: &str = "from 0 to 100000000";
const WAIT_RANGE: &str = "from 1 to 10^12";
const MOST_FRAMES: u64 = 100_000_000;

/// Simulate a design clock by clock against its golden model
#[derive(Args)]
pub struct Arguments {
    /// native (compiled; needs nothing installed), icarus or verilator (both run the emitted Verilog), or rust-hdl (slow; runs the Rust source)
    #[arg(long, default_value_t = Backend::Native)]
    backend: Backend,
    /// Which Verilog icarus and verilator run: generic or ecp5
    #[arg(long, default_value_t)]
    target: Target,
    /// Seed of all that is random
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = seed())]
    seed: u64,
    /// Write a waveform of every signal; - is standard output
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Repeat the stimulus with new data for at least this many clocks, up to 10^10
    #[arg(long, value_name = "CLOCKS", default_value_t = 0, value_parser = count_in(..=MOST_CYCLES, "a whole number from 0 to 10^10"))]
    cycles: u64,
}

#[derive(Args)]
struct WordArguments {
    /// Send these words in place of the bench's own, in hex as for $readmemh; - is standard input. A comment such as // in_ctrl=1 or // tlast sets a side-band input of the word before it
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Write the words that come out, in the same form; - is standard output
    #[arg(long, value_name = "FILE", requires = "input")]
    output: Option<PathBuf>,
}

#[derive(Args)]
struct TrafficArguments {
    /// Send the Ethernet frames of a pcap or pcapng file, gzipped or not; - is standard input
    #[arg(long, value_name = "FILE")]
    pcap: Option<PathBuf>,
    /// Write the frames that arrive intact, as .pcap, .pcapng or either with .gz; - is standard output
    #[arg(long, value_name = "FILE")]
    pcap_out: Option<PathBuf>,
    /// Random frames to send in place of a capture, up to 10^8
    #[arg(long, value_name = "COUNT", default_value_t = Traffic::default().frames, conflicts_with = "pcap")]
    #[arg(value_parser = count_in(1..=MOST_FRAMES, "a whole number from 1 to 10^8"))]
    frames: u64,
}

#[derive(Args)]
#[command(next_help_heading = "Channel")]
struct ChannelArguments {
    /// Chance that a line bit is wrong, from 0 to 0.5
    #[arg(long, value_name = "X", default_value_t = 0.0, value_parser = real_in(0.0..=0.5, Unit::Plain, "from 0 to 0.5"))]
    ber: f64,
    /// Keep the line clean until the receiver has locked
    #[arg(long)]
    noise_after_lock: bool,
    /// Bits that the receiver misses at the start [default: a random part of a frame]
    #[arg(long, value_name = "BITS", value_parser = count(EVENT_RANGE))]
    offset: Option<usize>,
    /// Add bursts of errors of this length
    #[arg(long, value_name = "BITS", default_value_t = 0, value_parser = count(EVENT_RANGE))]
    burst: usize,
    /// Add slips that drop this many bits
    #[arg(long, value_name = "BITS", default_value_t = 0, value_parser = count(EVENT_RANGE))]
    slip: usize,
    /// Add drop-outs, in which the line is zero for this long
    #[arg(long, value_name = "BITS", default_value_t = 0, value_parser = count(EVENT_RANGE))]
    dropout: usize,
    /// Distance between bursts, slips and drop-outs [default: 100000, or time enough to recover]
    #[arg(long, value_name = "BITS", value_parser = count(WAIT_RANGE))]
    every: Option<usize>,
    /// End the run if there is no lock after this many bits [default: 16 full searches]
    #[arg(long, value_name = "BITS", value_parser = count(WAIT_RANGE))]
    timeout: Option<usize>,
}

impl From<ChannelArguments> for Channel {
    fn from(arguments: ChannelArguments) -> Self {
        let ChannelArguments {
            ber,
            noise_after_lock,
            offset,
            burst,
            slip,
            dropout,
            every,
            timeout,
        } = arguments;
        Self { ber, noise_after_lock, offset, burst, slip, dropout, every, timeout }
    }
}

#[derive(Args)]
struct LaneArguments {
    /// Bits by which each of the four lanes is late, up to 100 [default: four that span 40]
    #[arg(long, value_name = "BITS,...", value_delimiter = ',', value_parser = count("from 0 to 100"))]
    skew: Option<Vec<usize>>,
}

#[derive(Args)]
struct ClockArguments {
    /// With --elastic, how far the client's clock is from its nominal rate, from -50000 to 50000 [default: 0]
    #[arg(long, value_name = "PPM")]
    #[arg(value_parser = real_in(-50_000.0..=50_000.0, Unit::Plain, "from -50000 to 50000"))]
    ppm: Option<f64>,
}

#[derive(Args)]
struct TributaryArguments {
    /// Frames of the line to send, or with --synchronous as long a time, up to 10^8; the jitter
    /// needs 300 or more to settle
    #[arg(long, value_name = "COUNT", default_value_t = 40)]
    #[arg(value_parser = count_in(1..=MOST_FRAMES, "a whole number from 1 to 10^8"))]
    frames: u64,
    /// How far each tributary is from its nominal rate, or one figure for all [default: 0]
    #[arg(long, value_name = "PPM,...", value_delimiter = ',')]
    #[arg(value_parser = real_in(-50_000.0..=50_000.0, Unit::Plain, "from -50000 to 50000"))]
    ppm: Vec<f64>,
    /// Stop this tributary's clock half way; the first is 0
    #[arg(long, value_name = "K", value_parser = count("from 0 to 7"))]
    lose: Option<usize>,
}

pub fn with_traffic(entry: &Entry, design: Command) -> Command {
    let Kind::Link(link, _) = entry.kind else { return WordArguments::augment_args(design) };
    let design = match link.client {
        Client::Blocks | Client::Gigabit => TrafficArguments::augment_args(design),
        Client::Xgmii | Client::FortyGigabit => {
            ClockArguments::augment_args(TrafficArguments::augment_args(design))
        }
        Client::Xaui => LaneArguments::augment_args(TrafficArguments::augment_args(design)),
        Client::Tributaries => TributaryArguments::augment_args(design),
    };
    if entry.has_line() { ChannelArguments::augment_args(design) } else { design }
}

fn traffic(client: Client, options: &ArgMatches) -> Result<Traffic, Error> {
    if client == Client::Tributaries {
        let TributaryArguments { frames, ppm, lose } = parsed(options)?;
        return Ok(Traffic { frames, ppm, lost_tributary: lose, ..Traffic::default() });
    }
    let TrafficArguments { pcap, pcap_out, frames } = parsed(options)?;
    let skew = if client == Client::Xaui { parsed::<LaneArguments>(options)?.skew } else { None };
    let refusal = |skew: Vec<_>| {
        ParameterError::new("--skew", format!("a list of {}", skew.len()), "a list of 4")
    };
    let skew = skew.map(Vec::try_into).transpose().map_err(refusal)?;
    let ppm = if client == Client::Xgmii { parsed::<ClockArguments>(options)?.ppm } else { None };
    Ok(Traffic { pcap, pcap_out, frames, skew, ppm: Vec::from_iter(ppm), ..Traffic::default() })
}

/// The files that are written, each with its option.
fn outputs(matches: &ArgMatches) -> impl Iterator<Item = (&'static str, &PathBuf)> {
    let path = |id| matches.subcommand()?.1.try_get_one::<PathBuf>(id).ok()?;
    let options = [("--pcap-out", "pcap_out"), ("--output", "output"), ("--vcd", "vcd")];
    options.into_iter().filter_map(move |(option, id)| Some((option, path(id)?)))
}

/// The report makes way for a capture, words or a waveform on standard output.
pub fn report_stream(matches: &ArgMatches) -> StandardStream {
    let is_taken = outputs(matches).any(|(_, path)| is_standard_output(path));
    if is_taken { StandardStream::Error } else { StandardStream::Output }
}

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    outputs(matches).try_for_each(|(option, path)| {
        refuse_report_inside(option, path, report_stream(matches))
    })?;
    let (entry, options) = catalogue::chosen(matches)?;
    let Arguments { backend, target, seed, vcd, cycles } = parsed(options)?;
    let channel = if entry.has_line() {
        parsed::<ChannelArguments>(options)?.into()
    } else {
        Channel::default()
    };
    let settings = Settings {
        backend,
        seed,
        vcd,
        cycles,
        channel,
        progress: spinner(Some("clocks")),
        ..Settings::default()
    };
    let mut raised = None;
    let (report, design) = match &entry.kind {
        Kind::Core(build) => {
            let design = build(options, None)?.for_target(target);
            let report = match parsed(options)? {
                WordArguments { input: None, .. } => sim::check(&design, &settings),
                _ if cycles > 0 => {
                    Err(ParameterError::new("--cycles", cycles, "left out with --input").into())
                }
                WordArguments { input: Some(input), output } => {
                    replay(&design, &input, output.as_deref(), &settings).map(
                        |(report, outputs)| {
                            raised = Some(outputs);
                            report
                        },
                    )
                }
            };
            (report?, design)
        }
        Kind::Link(facts, _) => {
            let traffic = traffic(facts.client, options)?;
            let link = entry.rated_link(options)?.for_target(target);
            (sim::carry(&link, &traffic, &settings)?, link.into_design())
        }
    };
    settings.progress.finish_and_clear();
    // JSON holds the remarks too, and must have its stream to itself.
    if !options.get_flag("json") || report_stream(matches) == StandardStream::Output {
        let remarks = report.capture.iter().flat_map(|capture| &capture.capture_remarks);
        remarks.for_each(|remark| complain(remark));
    }
    let mut json = report_json(&design, &report);
    json["backend"] = json!(backend.to_string());
    json["target"] = json!(target.to_string());
    json["seed"] = json!(seed);
    json["latency"] = json!(design.latency());
    if let Some(raised) = &raised {
        json["raised"] = json!(raised);
    }
    let text = describe(&design, &settings, &report, raised.as_deref());
    Ok(Outcome { passed: report.passed, text, json })
}

/// Only a run with `--input` has `raised`.
fn describe(
    design: &Design,
    settings: &Settings,
    report: &Report,
    raised: Option<&[Raised]>,
) -> String {
    let Report { cycles, words_in, words_out, mismatches, .. } = report;
    let mut lines = vec![
        heading(design),
        format!(
            "{}, seed {}: {cycles} clocks, {words_in} words in, {words_out} out",
            settings.backend, settings.seed
        ),
        format!("{mismatches} mismatches against the model"),
    ];
    lines.extend(report.first_mismatches.iter().map(|mismatch| format!("  {mismatch}")));
    if *words_out == 0 {
        let cause = ": the input may be less than a frame or a group, or may never give lock";
        lines.push(format!("no word came out{}", raised.map_or("", |_| cause)));
    }
    lines.extend(raised.into_iter().flatten().map(|Raised { port, words, first_word }| {
        format!("{port} was raised with {}, first with word {first_word}", counted(*words, "word"))
    }));
    if let (Some(line), Some(frames)) = (report.line, report.frames) {
        lines.extend(describe_line(line, frames.lock_bits));
    }
    lines.extend(
        report
            .rate_errors
            .map(|count| format!("the elastic buffers flagged {}", counted(count, "rate error"))),
    );
    if let Some(skew) = report.skew_bits {
        lines.push(format!("the lanes were late by {skew:?} bits"));
    }
    if report.frames.is_some_and(|frames| frames.lock_bits.is_some() && frames.frames_sent == 0) {
        lines.push("idles never came through, so no traffic was sent".to_owned());
    }
    lines.extend(report.mux.iter().flat_map(describe_tributaries));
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

fn describe_line(line: LineCounts, lock_bits: Option<u64>) -> Vec<String> {
    let LineCounts { offset, line_bits, line_errors, codewords, lock_losses, .. } = line;
    let mut lines =
        vec![format!("line: {line_bits} bits from offset {offset}, {line_errors} errors")];
    let Some(lock_bits) = lock_bits else {
        lines.push("the receiver never locked: it needs a clean stretch of line (see --noise-after-lock and --timeout)".to_owned());
        return lines;
    };
    lines.push(format!("locked after {lock_bits} bits; lock was lost {lock_losses} times"));
    if codewords > 0 {
        lines.push(format!(
            "{codewords} codewords, {} uncorrectable: {} errors before FEC, {} after",
            line.uncorrectable_codewords, line.errors_before_fec, line.errors_after_fec
        ));
    }
    lines
}

fn describe_tributaries(mux: &MuxCounts) -> Vec<String> {
    let has_carried = mux.lock_frames.is_some() || mux.tributaries.iter().any(|it| it.bits > 0);
    let Some(symbols) = mux.word_lock_bits.filter(|_| has_carried) else {
        return Vec::new();
    };
    let frames = mux.lock_frames.map(|frames| format!(", and frame alignment {frames:.1} frames"));
    let tributaries = mux.tributaries.iter().enumerate().map(|(index, tributary)| {
        let TributaryCounts { ppm, bits, bit_errors, slips, alarm, stuffing_ratio, jitter_ui } =
            tributary;
        let jitter = jitter_ui
            .map_or(String::new(), |jitter| format!(", jitter {jitter:.2} UI peak to peak"));
        format!(
            "tributary {index} at {ppm:+} ppm: {bits} bits, {bit_errors} wrong, {slips} slips, \
             stuffing ratio {stuffing_ratio:.3}{jitter}{}",
            if *alarm { ", ALARM" } else { "" }
        )
    });
    [format!("word alignment took {} words{}", symbols / 3, frames.unwrap_or_default())]
        .into_iter()
        .chain(tributaries)
        .collect()
}
