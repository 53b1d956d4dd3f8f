//! `linetest`.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::{ArgMatches, Args, Command};
use serde_json::json;

use super::board::{BoardArguments, tester};
use super::catalogue;
use super::output::{Outcome, spinner};
use super::signals;
use super::values::{parsed, read_by, real_in};
use crate::bsp::phy::Phy;
use crate::cores::Design;
use crate::error::{Error, ParameterError};
use crate::model::prbs::Prbs;
use crate::number::{self, Unit};
use crate::sim::Backend;
use crate::sim::virtual_board::{Loopback, VirtualBoard};
use crate::tester::host_end::{
    Connection, Identity, Measurement, MeasurementPlan, Snapshot, measure,
};

const LONGEST_SECONDS: f64 = 1e8;
const SERIAL_PATIENCE: Duration = Duration::from_secs(3);

/// Measure a line's error rate with a board's tester, or with a simulated board
#[derive(Args)]
struct Arguments {
    /// The board's serial port, such as /dev/ttyUSB0
    #[arg(long, value_name = "DEVICE")]
    port: Option<String>,
    /// Seconds to measure for, up to 10^8, or a time such as 5min or 2h; Ctrl-C ends it sooner
    #[arg(long, value_name = "T", default_value = "10", value_parser = duration())]
    seconds: Duration,
    /// Make line bits wrong at this rate
    #[arg(long, value_name = "BER", default_value_t = 0.0)]
    #[arg(value_parser = real_in(0.0..=1.0, Unit::Plain, "from 0 to one bit in each line word"))]
    inject: f64,
    /// Test the wire alone, with raw PRBS 7, 9, 11, 13, 15, 20, 23 or 31 in place of the link
    #[arg(long, value_name = "ORDER")]
    prbs: Option<Prbs>,
    /// Seconds to wait for lock [default: 5; 120 for a simulated board]
    #[arg(long, value_name = "T", value_parser = duration())]
    lock_timeout: Option<Duration>,
    #[command(flatten, next_help_heading = "With --virtual")]
    target: BoardArguments,
    /// native (needs nothing installed) or verilator [default: native; verilator with --phy serdes]
    #[arg(long, help_heading = "With --virtual", value_parser = read_by(board_backend, "native or verilator"))]
    backend: Option<Backend>,
}

pub fn command() -> Command {
    let simulated = Command::new("virtual")
        .long_flag("virtual")
        .about("Simulate the board, for the link that follows");
    let shared = |option: clap::Arg| option.global(true);
    Arguments::augment_args(Command::new("linetest"))
        .mut_args(shared)
        .subcommand(catalogue::with_links(simulated, catalogue::Purpose::Tester))
        .disable_help_subcommand(true)
        .override_usage("linesmith linetest --port DEVICE [OPTIONS]\n       linesmith linetest --virtual LINK --board BOARD [OPTIONS]")
}

fn duration() -> impl Fn(&str) -> Result<Duration, ParameterError> + Clone {
    let read = |text: &str| {
        let seconds = number::real(text, Unit::Seconds)?;
        (seconds > 0.0 && seconds <= LONGEST_SECONDS).then(|| Duration::from_secs_f64(seconds))
    };
    read_by(read, "above 0 and at most 10^8 seconds, such as 10, 500ms, 5min or 2h")
}

/// The others are too slow for a board's millions of clocks.
fn board_backend(text: &str) -> Option<Backend> {
    text.parse().ok().filter(|backend| [Backend::Native, Backend::Verilator].contains(backend))
}

fn backend_for(phy: Phy, chosen: Option<Backend>) -> Result<Backend, ParameterError> {
    match (phy, chosen) {
        (Phy::Serdes, None | Some(Backend::Verilator)) => Ok(Backend::Verilator),
        (Phy::Serdes, Some(backend)) => {
            let allowed = "verilator with --phy serdes, whose model exists only as Verilog";
            Err(ParameterError::new("--backend", backend, allowed))
        }
        _ => Ok(chosen.unwrap_or(Backend::Native)),
    }
}

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    static STOP: AtomicBool = AtomicBool::new(false);
    let Arguments { port, seconds, inject, prbs, lock_timeout, backend, .. } = parsed(matches)?;
    let simulated = matches.subcommand_matches("virtual");
    let lock_timeout =
        lock_timeout.unwrap_or(Duration::from_secs(if simulated.is_some() { 120 } else { 5 }));
    let plan = MeasurementPlan { prbs, duration: seconds, lock_timeout, inject, stop: &STOP };
    let progress = spinner(None);
    let (mut connection, _board) = match (port, simulated) {
        (Some(port), None) => (Connection::open(&port, SERIAL_PATIENCE)?, None),
        (None, Some(simulated)) => {
            progress.set_message("building the simulated board");
            let tester = tester(simulated)?;
            let backend = backend_for(tester.phy, backend)?;
            let board = VirtualBoard::start(tester.simulated(), backend, Loopback)?;
            (board.connect(), Some(board))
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
    signals::divert_ctrl_c(&STOP)?;
    progress.set_message("calling the board");
    let show = |now: &Snapshot| {
        progress.set_message(format!(
            "{}, {}",
            if now.locked { "locked" } else { "no lock" },
            counts(now, now.errors_before != now.errors_after)
        ))
    };
    let measurement = measure(&mut connection, &plan, &show)?;
    Ok(Outcome {
        passed: measurement.passed,
        text: describe(&measurement, prbs.is_none() && has_fec(&measurement.identity)),
        json: json!(measurement),
    })
}

/// A link that this release does not know may have it.
fn has_fec(identity: &Identity) -> bool {
    let link = identity.design.split(' ').next().unwrap_or_default();
    let design = catalogue::default_design(link).ok();
    identity.design.contains(" --fec ")
        || design
            .as_ref()
            .and_then(Design::line_link)
            .is_none_or(|link| link.protection().is_some())
}

fn counts(now: &Snapshot, has_fec: bool) -> String {
    let Snapshot { bits, errors_before, errors_after, .. } = now;
    if has_fec {
        format!("{bits} bits, {errors_before} errors before FEC, {errors_after} after")
    } else {
        format!("{bits} bits, {errors_after} errors")
    }
}

fn describe(measurement: &Measurement, has_fec: bool) -> String {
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
        lines.push(counts(counters, has_fec));
        let Snapshot { injected, uncorrectable, lock_losses, .. } = counters;
        let frames =
            if has_fec { format!(" {uncorrectable} uncorrectable frames,") } else { String::new() };
        lines.push(format!("{injected} injected,{frames} {lock_losses} lock losses"));
    }
    let before = measurement.ber_before_fec.zip(measurement.ber_before_fec_bound);
    let after = measurement.ber.zip(measurement.ber_bound);
    let rates = if has_fec {
        vec![(" before FEC", before), (" after FEC", after)]
    } else {
        vec![("", after)]
    };
    lines.extend(rates.into_iter().filter_map(|(when, rate)| {
        rate.map(|(rate, bound)| {
            format!("error rate{when} {rate:.2e}, below {bound:.2e} with 95% confidence")
        })
    }));
    lines.push(measurement.failure.map_or("PASS".to_owned(), |failure| format!("FAIL: {failure}")));
    lines.join("\n")
}
