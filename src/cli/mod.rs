//! The command line: arguments in, text out.

mod arguments;
#[cfg(test)]
mod axis_tests;
mod board;
mod build;
mod catalogue;
mod code_file;
mod flash;
mod generate;
mod help;
mod linetest;
mod output;
mod signals;
mod simulate;
#[cfg(test)]
mod simulator_tests;
mod sweep;
mod synthesise;
#[cfg(test)]
mod tests;
mod tools;
mod values;

use std::fmt::Display;
use std::process::ExitCode;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, value_parser};
use clap_complete::Shell;
use serde_json::json;

use crate::Error;
use catalogue::Purpose;
use output::{Outcome, StandardStream, complain};

const EXIT_STATUS: &str = "Exit status: 0 done, 1 a check failed, 2 bad usage or input.";

fn command() -> Command {
    let plain = |name, about| Command::new(name).about(about);
    let json =
        Arg::new("json").long("json").action(ArgAction::SetTrue).global(true).display_order(900);
    let command = Command::new("linesmith")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Generates, simulates and synthesises FPGA cores for line coding and FEC")
        .after_help(format!("Start with `linesmith demo` or `linesmith list`.\n{EXIT_STATUS}"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(json.help("Print the result as JSON"))
        .subcommands([
            generate::DemoArguments::augment_args(Command::new("demo")),
            plain("list", "List the cores and links, with their options"),
            catalogue::with_designs(
                generate::Arguments::augment_args(Command::new("gen")),
                |_, design| design,
            ),
            catalogue::with_designs(
                simulate::Arguments::augment_args(Command::new("sim")),
                simulate::with_traffic,
            ),
            catalogue::with_designs(
                synthesise::Arguments::augment_args(Command::new("synth")),
                |_, design| design,
            ),
            code_file::Arguments::augment_args(Command::new("encode"))
                .about("Add RS or BCH parity to a file, as rs-enc and bch-enc do"),
            code_file::Arguments::augment_args(Command::new("decode"))
                .about("Correct an encoded file and take its parity off, as rs-dec and bch-dec do"),
            catalogue::with_links(
                sweep::Arguments::augment_args(Command::new("sweep")),
                Purpose::Design,
            ),
            catalogue::with_links(
                build::Arguments::augment_args(Command::new("build")),
                Purpose::Tester,
            ),
            flash::Arguments::augment_args(Command::new("flash")),
            linetest::command(),
            plain("setup", "Install Yosys and nextpnr for this user, as WebAssembly builds"),
            plain("doctor", "Show which tools are found, and how to get the others"),
            plain("completions", "Print a script of completions for a shell").arg(
                Arg::new("shell")
                    .required(true)
                    .ignore_case(true)
                    .value_parser(value_parser!(Shell)),
            ),
        ]);
    values::with_negative_values(command.mut_subcommands(help::fitted_to_designs))
}

fn completions(matches: &ArgMatches) -> Outcome {
    let mut script = Vec::new();
    if let Some(&shell) = matches.get_one::<Shell>("shell") {
        clap_complete::generate(shell, &mut command(), "linesmith", &mut script);
    }
    let text = String::from_utf8_lossy(&script).into_owned();
    Outcome { passed: true, json: json!({ "script": text }), text }
}

fn run(verb: &str, matches: &ArgMatches) -> Result<Outcome, Error> {
    match verb {
        "demo" => generate::demo(&values::parsed(matches)?),
        "list" => catalogue::list(),
        "gen" => generate::run(matches),
        "sim" => simulate::run(matches),
        "synth" => synthesise::run(matches),
        "encode" => code_file::encode(matches),
        "decode" => code_file::decode(matches),
        "sweep" => sweep::run(matches),
        "completions" => Ok(completions(matches)),
        "build" => build::run(matches),
        "flash" => flash::run(&values::parsed(matches)?),
        "linetest" => linetest::run(matches),
        "setup" => tools::setup(),
        _ => Ok(tools::doctor()),
    }
}

fn refuse(cause: impl Display) -> ExitCode {
    complain(&format!("error: {cause}"));
    ExitCode::from(2)
}

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let matches = match values::matches_of(&mut command(), &Vec::from_iter(std::env::args_os())) {
        Ok(matches) => matches,
        Err(error) => return refuse(values::refusal(&error).unwrap_or_else(|| error.exit())),
    };
    let Some((verb, arguments)) = matches.subcommand() else { return ExitCode::from(2) };
    let stream = match verb {
        "sim" => simulate::report_stream(arguments),
        "encode" | "decode" => code_file::report_stream(arguments),
        _ => StandardStream::Output,
    };
    let outcome = signals::watch().and_then(|()| run(verb, arguments));
    let status = match outcome.and_then(|outcome| outcome.print(matches.get_flag("json"), stream)) {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => refuse(error),
    };
    signals::obey_late_request();
    status
}
