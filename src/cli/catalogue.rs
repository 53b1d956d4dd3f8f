//! The cores and links. One entry here makes a design known to `list`, `gen`, `sim` and `synth`.

use std::ops::Bound;

use clap::{Arg, ArgMatches, Args, Command};
use serde_json::json;

use super::options::{
    CharacterDecoder, Characters, Codec, FecLink, Gearbox, Mux, NoOptions, PcsReceiver,
    PcsTransmitter, ReceivedLine, Scrambler, Search, Sequence, Ternary, Transcode, Transcode257,
    Xgmii, parsed,
};
use super::output::{Outcome, table};
use super::values::real_in;
use crate::cores::{Design, block34, pon, xaui};
use crate::error::{Error, ParameterError};
use crate::flow::manifest;
use crate::links::{self, Client, Fit, Link, fitted_pon};
use crate::number::Unit;

const CLIENT_GBPS: (Bound<f64>, Bound<f64>) = (Bound::Excluded(0.0), Bound::Included(10_000.0));

fn entries() -> Vec<Entry> {
    let pon_link = |_: NoOptions, fit| Ok(fitted_pon(fit));
    vec![
        core("transcode-enc", "66b to (64N+1)B encoder", |o: Transcode| Ok(o.checked()?.encoder())),
        core("transcode-dec", "(64N+1)B to 66b decoder", |o: Transcode| Ok(o.checked()?.decoder())),
        core("transcode257-enc", "256B/257B encoder", |o: Transcode257| Ok(o.clause.encoder())),
        core("transcode257-dec", "256B/257B decoder", |o: Transcode257| Ok(o.clause.decoder())),
        core("fec-enc", "RS or BCH encoder", |o: Codec| o.options().encoder()),
        core("fec-dec", "RS or BCH decoder", |o: Codec| o.options().decoder()),
        core("fec-rx", "Boundary search, decoder and counters", |o: Search| o.options().receiver()),
        core("fec-sync", "Finds FEC frames without markers", |o: Search| o.options().search()),
        core("4b3t-enc", "4B3T encoder", |o: Ternary| Ok(o.checked()?.encoder())),
        core("4b3t-dec", "4B3T decoder and error monitor", |o: Ternary| Ok(o.checked()?.decoder())),
        core("4b3t-align", "4B3T word aligner", |o: Ternary| Ok(o.checked()?.aligner())),
        core("pcs-enc", "64b/66b encoder", |o: Xgmii| Ok(o.width.encoder())),
        core("pcs-dec", "64b/66b decoder", |o: Xgmii| Ok(o.width.decoder())),
        core("pcs-tx", "10GBASE-R transmitter", |o: PcsTransmitter| Ok(o.checked()?.transmitter())),
        core("pcs-rx", "10GBASE-R receiver", |o: PcsReceiver| Ok(o.checked()?.receiver())),
        core("scrambler", "Clause 49 scrambler", |o: Scrambler| Ok(o.checked()?.scrambler())),
        core("descrambler", "Clause 49 descrambler", |o: Scrambler| Ok(o.checked()?.descrambler())),
        core("gearbox", "Any width to any other, with bit slip", |o: Gearbox| {
            Ok(o.checked()?.gearbox())
        }),
        core("prbs-gen", "PRBS generator", |o: Sequence| Ok(o.checked()?.generator())),
        core("prbs-check", "PRBS checker", |o: Sequence| Ok(o.checked()?.checker())),
        core("8b10b-enc", "8b/10b encoder", |o: Characters| Ok(o.checked()?.encoder())),
        core("8b10b-dec", "8b/10b comma alignment and decoder", CharacterDecoder::design),
        core("block34-enc", "32b/34b encoder", |_: NoOptions| Ok(block34::encoder())),
        core("block34-dec", "32b/34b decoder", |_: NoOptions| Ok(block34::decoder())),
        core("pon-tx", "8b/10b to PON frames with FEC", |_: NoOptions| Ok(pon::transmitter())),
        core("pon-rx", "PON frames to 8b/10b", |_: NoOptions| Ok(pon::receiver())),
        core("mux-tx", "Tributary multiplexer", |o: Mux| o.options()?.transmitter()),
        core("mux-rx", "Tributary demultiplexer", |o: Mux| o.options()?.receiver()),
        core("xaui-tx", "XGMII to XAUI", |_: NoOptions| Ok(xaui::transmitter())),
        core("xaui-rx", "XAUI to XGMII, with deskew", |_: NoOptions| Ok(xaui::receiver())),
        link("baser", "Ethernet over 10GBASE-R", links::baser::CLIENT, ReceivedLine::link),
        link("fec", "Ethernet over FEC, with no markers", links::fec::CLIENT, FecLink::link),
        link("pon", "Gigabit Ethernet over PON frames", links::pon::CLIENT, pon_link),
        link("mux", "Tributaries over 4B3T", links::mux::CLIENT, |o: Mux, _| o.options()?.link()),
        link("xaui", "XAUI over 10GBASE-R", links::xaui::CLIENT, ReceivedLine::xaui_link),
        link(
            "transcode",
            "66b to (64N+1)B and back",
            links::transcode::CLIENT,
            |o: Transcode, _| Ok(o.checked()?.link()),
        ),
    ]
}

type Build<T> = Box<dyn Fn(&ArgMatches, Option<Fit>) -> Result<T, Error>>;

pub enum Kind {
    Core(Build<Design>),
    Link(Client, Build<Link>),
}

pub struct Entry {
    name: &'static str,
    about: &'static str,
    add_options: fn(Command) -> Command,
    pub kind: Kind,
}

fn core<A: Args + 'static>(
    name: &'static str,
    about: &'static str,
    build: fn(A) -> Result<Design, ParameterError>,
) -> Entry {
    Entry {
        name,
        about,
        add_options: A::augment_args,
        kind: Kind::Core(Box::new(move |options, _| Ok(build(parsed(options)?)?))),
    }
}

fn link<A: Args + 'static>(
    name: &'static str,
    about: &'static str,
    client: Client,
    build: fn(A, Option<Fit>) -> Result<Link, ParameterError>,
) -> Entry {
    Entry {
        name,
        about,
        add_options: A::augment_args,
        kind: Kind::Link(client, Box::new(move |options, fit| Ok(build(parsed(options)?, fit)?))),
    }
}

#[derive(Args)]
struct ClientRate {
    /// The client's rate; `help` words this for each link
    #[arg(long, value_name = "GBPS")]
    #[arg(value_parser = real_in(CLIENT_GBPS, Unit::GigabitsPerSecond, "above 0 and at most 10000 Gb/s"))]
    client_rate: Option<f64>,
}

/// Adds the line rate that the client's rate needs to the figures of a link with a line.
fn rated(mut link: Link, options: &ArgMatches) -> Result<Link, Error> {
    let Some(with_line) = link.design.line_link() else { return Ok(link) };
    let line = with_line.line();
    let client_rate = parsed::<ClientRate>(options)?.client_rate.unwrap_or(line.client_gbps);
    let line_rate = (client_rate / line.efficiency * 1e9).round() / 1e9;
    link.design
        .sheet
        .figures
        .extend([("client_gbps", json!(client_rate)), ("line_gbaud", json!(line_rate))]);
    Ok(link)
}

impl Entry {
    pub fn has_line(&self) -> bool {
        matches!(self.kind, Kind::Link(client, _) if client.crosses_a_line())
    }

    fn command(&self) -> Command {
        let command = (self.add_options)(Command::new(self.name));
        if self.has_line() { ClientRate::augment_args(command) } else { command }.about(self.about)
    }

    pub fn design(&self, options: &ArgMatches) -> Result<Design, Error> {
        match &self.kind {
            Kind::Core(build) => build(options, None),
            Kind::Link(..) => self.rated_link(options).map(Link::into_design),
        }
    }

    /// For a command that takes `--client-rate`.
    pub fn rated_link(&self, options: &ArgMatches) -> Result<Link, Error> {
        rated(self.link(options, None)?, options)
    }

    pub fn link(&self, options: &ArgMatches, fit: Option<Fit>) -> Result<Link, Error> {
        match &self.kind {
            Kind::Link(_, build) => build(options, fit),
            Kind::Core(_) => Err(Error::Internal(format!("{} is not a link", self.name))),
        }
    }

    fn default_design(&self) -> Result<Design, Error> {
        self.design(&self.command().get_matches_from([self.name]))
    }
}

/// Gives `verb` a subcommand for each design, which `extend` may add to.
pub fn with_designs(verb: Command, extend: fn(&Entry, Command) -> Command) -> Command {
    with_subcommands(verb, entries().iter().map(|entry| extend(entry, entry.command())))
}

/// Gives `verb` a subcommand for each link that has a line.
pub fn with_links(verb: Command) -> Command {
    let command = |entry: Entry| (entry.add_options)(Command::new(entry.name)).about(entry.about);
    with_subcommands(verb, entries().into_iter().filter(Entry::has_line).map(command))
        .subcommand_value_name("LINK")
        .subcommand_help_heading("Links (each has its own --help)")
}

fn with_subcommands(verb: Command, designs: impl Iterator<Item = Command>) -> Command {
    let shared = |option: Arg| option.global(true).display_order(800);
    verb.mut_args(shared)
        .subcommands(designs)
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
        let flags = Vec::from_iter(options.iter().map(|option| format!("--{option}")));
        rows.push([entry.name, kind, entry.about, &flags.join(" ")].map(String::from));
        let default = manifest(&entry.default_design()?);
        designs.push(json!({
            "name": entry.name, "kind": kind, "about": entry.about, "options": options, "default": default,
        }));
    }
    let text = table(&rows) + "\n`linesmith gen DESIGN --help` explains a design's options.";
    Ok(Outcome { passed: true, text, json: json!(designs) })
}
