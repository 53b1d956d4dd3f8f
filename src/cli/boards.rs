//! `build`, `flash` and `linetest`.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::{ArgMatches, Args, Command};
use serde_json::json;

use super::catalogue;
use super::options::{count, parsed};
use super::output::{Outcome, spinner, table, verdict};
use crate::bsp::TesterDesign;
use crate::bsp::board::Board;
use crate::bsp::phy::{Phy, SerdesRate, dcu};
use crate::error::{Error, ParameterError, in_range};
use crate::flow::{build, flash};
use crate::linetest::virtual_board::{Loopback, VirtualBoard};
use crate::linetest::{self, Connection, Measurement, Plan, Snapshot};
use crate::links::Fit;
use crate::model::prbs::Prbs;

const BOARD_HELP: &str = "ulx3s-12f, -25f, -45f or -85f, ecp5-evn, versa-ecp5-5g, orangecrab-25f, colorlight-i5, or your own TOML file";
const LONGEST_SECONDS: f64 = 1e8;
const SERIAL_PATIENCE: Duration = Duration::from_secs(3);

#[derive(Args)]
struct Target {
    #[arg(long, value_name = "BOARD|FILE", help = BOARD_HELP)]
    board: Option<PathBuf>,
    /// The board's PCB revision; for a ULX3S, 3.0 (also v2.x) or 3.1
    #[arg(long)]
    revision: Option<String>,
    /// internal (looped back in the FPGA), gpio (25 MBd on header pins) or serdes (experimental)
    #[arg(long, default_value_t)]
    phy: Phy,
    /// Gb/s of the serdes PHY: 1.25 or 2.5
    #[arg(long, value_name = "GBPS", default_value_t)]
    rate: SerdesRate,
}

/// The tester for the link that follows `verb`.
fn tester(verb: &ArgMatches) -> Result<TesterDesign, Error> {
    let (entry, options) = catalogue::chosen(verb)?;
    let Target { board, revision, phy, rate } = parsed(options)?;
    let mut board =
        Board::find(&board.ok_or_else(|| ParameterError::new("--board", "missing", BOARD_HELP))?)?;
    if let Some(revision) = revision {
        board = board.with_revision(&revision)?;
    }
    let fit = match phy {
        Phy::Gpio => Fit::Narrowest,
        Phy::Serdes => Fit::Exactly(dcu::WORD_BITS),
        Phy::Internal => Fit::AtMost(if board.part.luts() < 20_000 { 20 } else { 40 }),
    };
    Ok(TesterDesign::new(entry.link(options, fit)?, board, phy, rate)?)
}

/// Build a link's line tester for a board, with Yosys, nextpnr and ecppack
#[derive(Args)]
pub struct BuildArguments {
    #[command(flatten)]
    target: Target,
    /// Folder for the bitstream, sources and logs [default: build/BOARD-LINK-PHY]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// nextpnr's seed, from 1 to 1000000; another may meet timing
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = count("from 1 to 1000000"))]
    seed: usize,
    /// Write the Verilog and the constraints, and run no tool
    #[arg(long)]
    sources_only: bool,
}

pub fn run_build(matches: &ArgMatches) -> Result<Outcome, Error> {
    let design = tester(matches)?;
    let (link, options) = matches.subcommand().unwrap_or(("", matches));
    let BuildArguments { out, seed, sources_only, .. } = parsed(options)?;
    let seed = in_range("--seed", seed, 1..=1_000_000)?;
    let (board, phy, wiring) = (&design.board, design.phy, design.wiring());
    let folder =
        out.unwrap_or_else(|| PathBuf::from("build").join(format!("{}-{link}-{phy}", board.name)));
    let mut rows = vec![
        ("board", format!("{} ({})", board.name, board.part)),
        ("line", format!("{phy}, {} MBd", design.baud() as f64 / 1e6)),
        ("files", folder.display().to_string()),
    ];
    let mut report = json!({});
    let mut passed = true;
    if sources_only {
        build::write_sources(&design, &folder)?;
    } else {
        let built = build::build(&design, &folder, seed, &spinner(None))?;
        rows.push(("LUT4", format!("{} of {}", built.lut4, board.part.luts())));
        rows.push(("flip-flops", built.ff.to_string()));
        rows.push(("block RAMs", format!("{} of {}", built.bram, board.part.block_rams())));
        for clock in &built.clocks {
            let is_met = clock.achieved_mhz >= clock.required_mhz;
            let figures = format!(
                "{:.1} MHz, needs {:.1}: {}",
                clock.achieved_mhz,
                clock.required_mhz,
                verdict(is_met)
            );
            rows.push(("clock", format!("{} {figures}", clock.name)));
            rows.extend(
                clock.critical_path.clone().filter(|_| !is_met).map(|path| ("too slow", path)),
            );
        }
        passed = built.bitstream.is_some();
        let missed = "none: try another --seed, or a smaller --parallel or --phases".to_owned();
        rows.push((
            "bitstream",
            built.bitstream.as_ref().map_or(missed, |path| path.display().to_string()),
        ));
        report = json!(built);
    }
    let about = json!({
        "passed": passed, "design": design.arguments, "board": board.name.to_string(), "part": board.part.to_string(),
        "phy": phy.to_string(), "baud": design.baud(), "folder": folder.to_string_lossy(), "wiring": wiring,
    });
    about.as_object().into_iter().flatten().for_each(|(key, value)| report[key] = value.clone());
    let rows: Vec<_> = rows.into_iter().map(|(label, value)| [label.to_owned(), value]).collect();
    Ok(Outcome {
        passed,
        text: format!("{}\n{}\n{}", design.arguments, table(&rows), wiring.join("\n")),
        json: report,
    })
}

/// Load a bitstream into a board, with openFPGALoader
#[derive(Args)]
pub struct FlashArguments {
    #[arg(long, value_name = "BOARD|FILE", help = BOARD_HELP)]
    board: PathBuf,
    /// Write the flash, replacing what is there. By default only the FPGA's SRAM is loaded
    #[arg(long)]
    persist: bool,
    /// Check the bitstream and print the command, but do not run it
    #[arg(long)]
    dry_run: bool,
    /// A .bit file
    bitstream: PathBuf,
}

pub fn run_flash(arguments: &FlashArguments) -> Result<Outcome, Error> {
    let board = Board::find(&arguments.board)?;
    let loader_arguments =
        flash::loader_arguments(&board, &arguments.bitstream, arguments.persist)?;
    let words = loader_arguments.iter().map(|word| word.to_string_lossy().into_owned());
    let command: Vec<_> = std::iter::once("openFPGALoader".to_owned()).chain(words).collect();
    let memory = if arguments.persist { "flash" } else { "SRAM" };
    let text = if arguments.dry_run {
        shlex::try_join(command.iter().map(String::as_str)).unwrap_or_default()
    } else {
        let progress = spinner(None);
        progress.set_message(format!("writing the {memory}"));
        flash::flash(&board, &loader_arguments)?;
        format!("wrote the {memory} of {}", board.name)
    };
    Ok(Outcome {
        passed: true,
        text,
        json: json!({ "command": command, "memory": memory, "dry_run": arguments.dry_run }),
    })
}

/// Measure a line's error rate with a board's tester, or with a simulated board
#[derive(Args)]
pub struct LinetestArguments {
    /// The board's serial port, such as /dev/ttyUSB0
    #[arg(long, value_name = "DEVICE")]
    port: Option<String>,
    /// How long to measure, up to 10^8; Ctrl-C ends it sooner
    #[arg(long, value_name = "T", default_value_t = 10.0)]
    seconds: f64,
    /// Make line bits wrong at this rate
    #[arg(long, value_name = "BER", default_value_t = 0.0)]
    inject: f64,
    /// Test the wire alone, with raw PRBS 7, 15, 23 or 31 in place of the link
    #[arg(long, value_name = "ORDER")]
    prbs: Option<Prbs>,
    /// Seconds to wait for lock [default: 5; 120 for a simulated board]
    #[arg(long, value_name = "T")]
    lock_timeout: Option<f64>,
    #[command(flatten, next_help_heading = "With --virtual")]
    target: Target,
}

pub fn linetest_command() -> Command {
    let simulated = Command::new("virtual")
        .long_flag("virtual")
        .about("Simulate the board under Verilator, for the link that follows");
    let shared = |option: clap::Arg| option.global(true).allow_negative_numbers(true);
    LinetestArguments::augment_args(Command::new("linetest"))
        .mut_args(shared)
        .subcommand(catalogue::with_links(simulated))
        .disable_help_subcommand(true)
        .override_usage("linesmith linetest --port DEVICE [OPTIONS]\n       linesmith linetest --virtual LINK --board BOARD [OPTIONS]")
}

fn duration(name: &'static str, seconds: f64) -> Result<Duration, ParameterError> {
    let is_allowed = seconds > 0.0 && seconds <= LONGEST_SECONDS;
    is_allowed
        .then(|| Duration::from_secs_f64(seconds))
        .ok_or_else(|| ParameterError::new(name, seconds, "above 0 and at most 10^8"))
}

pub fn run_linetest(matches: &ArgMatches) -> Result<Outcome, Error> {
    static STOP: AtomicBool = AtomicBool::new(false);
    let LinetestArguments { port, seconds, inject, prbs, lock_timeout, .. } = parsed(matches)?;
    let simulated = matches.subcommand_matches("virtual");
    let lock_timeout = duration(
        "--lock-timeout",
        lock_timeout.unwrap_or(if simulated.is_some() { 120.0 } else { 5.0 }),
    )?;
    if !(0.0..=1.0).contains(&inject) {
        return Err(
            ParameterError::new("--inject", inject, "from 0 to one bit in each line word").into()
        );
    }
    let plan =
        Plan { prbs, duration: duration("--seconds", seconds)?, lock_timeout, inject, stop: &STOP };
    let progress = spinner(None);
    let (mut connection, _board) = match (port, simulated) {
        (Some(port), None) => (Connection::open(&port, SERIAL_PATIENCE)?, None),
        (None, Some(simulated)) => {
            progress.set_message("building the simulated board");
            let board = VirtualBoard::start(tester(simulated)?.simulated(), Loopback)?;
            (board.connect()?, Some(board))
        }
        _ => {
            return Err(ParameterError::new(
                "the board",
                "unclear",
                "named by one of --port DEVICE and --virtual LINK",
            )
            .into());
        }
    };
    ctrlc::set_handler(|| STOP.store(true, Ordering::Relaxed))
        .map_err(|error| Error::Internal(error.to_string()))?;
    progress.set_message("calling the board");
    let show = |now: &Snapshot| {
        progress.set_message(format!(
            "{}, {}",
            if now.locked { "locked" } else { "no lock" },
            counts(now)
        ))
    };
    let measurement = linetest::measure(&mut connection, &plan, &show)?;
    Ok(Outcome {
        passed: measurement.passed,
        text: describe(&measurement),
        json: json!(measurement),
    })
}

fn counts(now: &Snapshot) -> String {
    format!(
        "{} bits, {} errors before FEC, {} after",
        now.bits, now.errors_before, now.errors_after
    )
}

fn describe(measurement: &Measurement) -> String {
    let (identity, counters) = (&measurement.identity, &measurement.counters);
    let mut lines = vec![
        identity.design.clone(),
        format!("{} over {} at {} MBd", identity.board, identity.phy, identity.baud as f64 / 1e6),
    ];
    if let Some(seconds) = measurement.lock_seconds {
        lines.push(format!(
            "locked after {:.3} ms, then ran for {:.3} s of the board's time",
            seconds * 1e3,
            measurement.seconds
        ));
        lines.push(counts(counters));
        lines.push(format!(
            "{} injected, {} uncorrectable frames, {} lock losses",
            counters.injected, counters.uncorrectable, counters.lock_losses
        ));
    }
    let rates = [
        (" before FEC", measurement.ber_before_fec.zip(measurement.ber_before_fec_bound)),
        (" after FEC", measurement.ber.zip(measurement.ber_bound)),
    ];
    let rates = if rates[0].1 == rates[1].1 { vec![("", rates[0].1)] } else { rates.into() };
    lines.extend(rates.into_iter().filter_map(|(when, rate)| {
        rate.map(|(rate, bound)| {
            format!("error rate{when} {rate:.2e}, below {bound:.2e} with 95% confidence")
        })
    }));
    lines.push(measurement.failure.map_or("PASS".to_owned(), |failure| format!("FAIL: {failure}")));
    lines.join("\n")
}
