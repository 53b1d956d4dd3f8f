//! The cores and links. One entry here makes a design known to `list`, `gen`, `sim` and `synth`.

use clap::{Arg, ArgMatches, Args, Command};
use serde_json::json;

use super::options::{Search, Ternary, Transcode, parsed};
use super::output::{Outcome, table};
use crate::cores::Design;
use crate::error::{Error, ParameterError};
use crate::flow::manifest;
use crate::links::Link;

fn entries() -> Vec<Entry> {
    vec![
        core("transcode-enc", "66b to (64N+1)B encoder", |o: Transcode| Ok(o.checked()?.encoder())),
        core("transcode-dec", "(64N+1)B to 66b decoder", |o: Transcode| Ok(o.checked()?.decoder())),
        core("fec-sync", "Finds FEC frames without markers", |o: Search| o.options().search()),
        core("4b3t-enc", "4B3T encoder", |o: Ternary| Ok(o.checked()?.encoder())),
        core("4b3t-dec", "4B3T decoder and error monitor", |o: Ternary| Ok(o.checked()?.decoder())),
        core("4b3t-align", "4B3T word aligner", |o: Ternary| Ok(o.checked()?.aligner())),
        link("transcode", "66b to (64N+1)B and back", |o: Transcode| Ok(o.checked()?.link())),
    ]
}

type Build<T> = Box<dyn Fn(&ArgMatches) -> Result<T, Error>>;

pub enum Kind {
    Core(Build<Design>),
    Link(Build<Link>),
}

pub struct Entry {
    name: &'static str,
    about: &'static str,
    add_options: fn(Command) -> Command,
    pub kind: Kind,
}

fn builder<A: Args + 'static, T: 'static>(build: fn(A) -> Result<T, ParameterError>) -> Build<T> {
    Box::new(move |matches| Ok(build(parsed(matches)?)?))
}

fn core<A: Args + 'static>(
    name: &'static str,
    about: &'static str,
    build: fn(A) -> Result<Design, ParameterError>,
) -> Entry {
    Entry { name, about, add_options: A::augment_args, kind: Kind::Core(builder(build)) }
}

fn link<A: Args + 'static>(
    name: &'static str,
    about: &'static str,
    build: fn(A) -> Result<Link, ParameterError>,
) -> Entry {
    Entry { name, about, add_options: A::augment_args, kind: Kind::Link(builder(build)) }
}

impl Entry {
    fn command(&self) -> Command {
        // A negative size then reaches its parser, which names the allowed range.
        let takes_negative = |option: Arg| match option.get_action().takes_values() {
            true => option.allow_negative_numbers(true),
            false => option,
        };
        (self.add_options)(Command::new(self.name)).about(self.about).mut_args(takes_negative)
    }

    pub fn design(&self, options: &ArgMatches) -> Result<Design, Error> {
        match &self.kind {
            Kind::Core(build) => build(options),
            Kind::Link(build) => build(options).map(Link::into_design),
        }
    }

    fn default_design(&self) -> Result<Design, Error> {
        self.design(&self.command().get_matches_from([self.name]))
    }
}

/// Gives `verb` a subcommand for each design, which `extend` may add to.
pub fn with_designs(verb: Command, extend: fn(&Entry, Command) -> Command) -> Command {
    let shared = |option: Arg| option.global(true).display_order(800);
    verb.mut_args(shared)
        .subcommands(entries().iter().map(|entry| extend(entry, entry.command())))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .disable_help_subcommand(true)
        .subcommand_value_name("DESIGN")
        .subcommand_help_heading("Designs (each has its own --help)")
}

fn find(name: &str) -> Result<Entry, Error> {
    let entry = entries().into_iter().find(|entry| entry.name == name);
    entry.ok_or_else(|| Error::Internal(format!("there is no design {name}")))
}

/// The design that follows a verb, and its options.
pub fn chosen(verb: &ArgMatches) -> Result<(Entry, &ArgMatches), Error> {
    let (name, options) = verb.subcommand().unwrap_or(("", verb));
    Ok((find(name)?, options))
}

pub fn default_design(name: &str) -> Result<Design, Error> {
    find(name)?.default_design()
}

pub fn list() -> Result<Outcome, Error> {
    let mut rows = vec![["design", "kind", "what it is", "options"].map(String::from)];
    let mut designs = Vec::new();
    for entry in entries() {
        let kind = if matches!(entry.kind, Kind::Core(_)) { "core" } else { "link" };
        let command = entry.command();
        let options: Vec<_> = command.get_arguments().filter_map(Arg::get_long).collect();
        rows.push(
            [entry.name, kind, entry.about, &format!("--{}", options.join(" --"))]
                .map(String::from),
        );
        let default = manifest(&entry.default_design()?);
        designs.push(json!({
            "name": entry.name, "kind": kind, "about": entry.about, "options": options, "default": default,
        }));
    }
    let text = table(&rows) + "\n`linesmith gen DESIGN --help` explains a design's options.";
    Ok(Outcome { passed: true, text, json: json!(designs) })
}
