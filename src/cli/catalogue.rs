//! The cores and links. One entry here makes a design known to `list`, `gen`, `sim` and `synth`.

use std::ops::Bound;

use clap::{Arg, ArgMatches, Args, Command};
use serde_json::json;

use super::arguments::{arguments, filled, notes};
use super::output::{Outcome, table};
use super::values::{parsed, real_in};
use crate::cores::packet::options::{self as packet, Family};
use crate::cores::parameter::{Form, NO_OPTIONS};
use crate::cores::{
    Design, axis, block34, clause74, code8b10b, fec, lanes, line, mux, otu, pcs, pon, prbs, rsfec,
    ternary, transcode, transcode257, xaui,
};
use crate::error::{Error, ParameterError};
use crate::flow::manifest;
use crate::links::form::{LinkFacts, LinkForm};
use crate::links::{self, Fit, Link};
use crate::number::Unit;

const CLIENT_GBPS: (Bound<f64>, Bound<f64>) = (Bound::Excluded(0.0), Bound::Included(10_000.0));

fn entries() -> Vec<Entry> {
    vec![
        core("transcode-enc", "66b to (64N+1)B encoder", &transcode::FORM, |o| {
            Ok(o.options()?.encoder())
        }),
        core("transcode-dec", "(64N+1)B to 66b decoder", &transcode::FORM, |o| {
            Ok(o.options()?.decoder())
        }),
        core("transcode257-enc", "256B/257B encoder", &transcode257::FORM, |o| Ok(o.encoder())),
        core("transcode257-dec", "256B/257B decoder", &transcode257::FORM, |o| Ok(o.decoder())),
        core("fec-enc", "RS or BCH encoder", &fec::ENCODER, |o| o.encoder()),
        core("fec-dec", "RS or BCH decoder", &fec::DECODER, |o| o.decoder()),
        core("fec-rx", "Boundary search, decoder and counters", &fec::receiver::FORM, |o| {
            o.receiver()
        }),
        core("fec-sync", "Finds FEC frames without markers", &fec::sync::FORM, |o| o.search()),
        core("rs-enc", "RS encoder of AXI4-Stream packets", &packet::RS_ENCODER, |o| {
            Family::Rs.require(o)?.encoder()
        }),
        core("rs-dec", "RS decoder of AXI4-Stream packets", &packet::RS_DECODER, |o| {
            Family::Rs.require(o)?.decoder()
        }),
        core("bch-enc", "BCH encoder of AXI4-Stream packets", &packet::BCH_ENCODER, |o| {
            Family::Bch.require(o)?.encoder()
        }),
        core("bch-dec", "BCH decoder of AXI4-Stream packets", &packet::BCH_DECODER, |o| {
            Family::Bch.require(o)?.decoder()
        }),
        core("4b3t-enc", "4B3T encoder", &ternary::FORM, |o| Ok(o.encoder())),
        core("4b3t-dec", "4B3T decoder and error monitor", &ternary::FORM, |o| Ok(o.decoder())),
        core("4b3t-align", "4B3T word aligner", &ternary::FORM, |o| Ok(o.aligner())),
        core("pcs-enc", "64b/66b encoder", &pcs::CODER, |o| Ok(o.encoder())),
        core("pcs-dec", "64b/66b decoder", &pcs::CODER, |o| Ok(o.decoder())),
        core("pcs-tx", "10GBASE-R transmitter", &pcs::TRANSMITTER, |o| Ok(o.transmitter())),
        core("pcs-rx", "10GBASE-R receiver", &pcs::RECEIVER, |o| Ok(o.receiver())),
        core("cl74-tx", "Clause 74 FEC transmitter", &clause74::options::TRANSMITTER, |o| {
            o.transmitter()
        }),
        core("cl74-rx", "Clause 74 FEC receiver", &clause74::options::RECEIVER, |o| o.receiver()),
        core("rsfec-tx", "Clause 108 or 32GFC RS-FEC transmitter", &rsfec::TRANSMITTER, |o| {
            o.transmitter()
        }),
        core("rsfec-rx", "Clause 108 or 32GFC RS-FEC receiver", &rsfec::RECEIVER, |o| o.receiver()),
        core("otu-tx", "G.709 OTUk transmitter", &otu::options::TRANSMITTER, |o| o.transmitter()),
        core("otu-rx", "G.709 OTUk receiver", &otu::options::RECEIVER, |o| o.receiver()),
        core("lanes-tx", "40GBASE-R lanes, with markers", &lanes::options::FORM, |o| {
            o.transmitter()
        }),
        core("lanes-rx", "40GBASE-R lane lock and deskew", &lanes::options::FORM, |o| o.receiver()),
        core("scrambler", "Clause 49 scrambler", &line::SCRAMBLER, |o| Ok(o.scrambler())),
        core("descrambler", "Clause 49 descrambler", &line::SCRAMBLER, |o| Ok(o.descrambler())),
        core("gearbox", "Any width to any other, with bit slip", &line::GEARBOX, |o| {
            Ok(o.gearbox())
        }),
        core("prbs-gen", "PRBS generator", &prbs::FORM, |o| Ok(o.generator())),
        core("prbs-check", "PRBS checker", &prbs::FORM, |o| Ok(o.checker())),
        core("8b10b-enc", "8b/10b encoder", &code8b10b::ENCODER, |o| Ok(o.encoder())),
        core("8b10b-dec", "8b/10b comma alignment and decoder", &code8b10b::DECODER, |o| {
            Ok(o.design())
        }),
        core("block34-enc", "32b/34b encoder", &NO_OPTIONS, |()| Ok(block34::encoder())),
        core("block34-dec", "32b/34b decoder", &NO_OPTIONS, |()| Ok(block34::decoder())),
        core("pon-tx", "8b/10b to PON frames with FEC", &pon::FORM, |o| Ok(o.transmitter())),
        core("pon-rx", "PON frames to 8b/10b", &pon::FORM, |o| Ok(o.receiver())),
        core("mux-tx", "Tributary multiplexer", &mux::FORM, |o| o.options()?.transmitter()),
        core("mux-rx", "Tributary demultiplexer", &mux::FORM, |o| o.options()?.receiver()),
        core("xaui-tx", "XGMII to XAUI", &NO_OPTIONS, |()| Ok(xaui::transmitter())),
        core("xaui-rx", "XAUI to XGMII, with deskew", &NO_OPTIONS, |()| Ok(xaui::receiver())),
        link(
            "baser",
            "Ethernet over BASE-R, with or without a standard's FEC",
            &links::baser_fec::FORM,
            |o, fit| o.link(fit),
        ),
        link("fec", "Ethernet over FEC, with no markers", &links::fec::FORM, |o, fit| o.link(fit)),
        link("otn", "Ethernet in G.709 OTU frames", &links::otn::FORM, |o, fit| o.link(fit)),
        link("pon", "Gigabit Ethernet over PON frames", &links::pon::FORM, |o, fit| {
            Ok(o.fitted_link(fit))
        }),
        link("mux", "Tributaries over 4B3T", &links::mux::FORM, |o, _| o.options()?.link()),
        link("xaui", "XAUI over 10GBASE-R", &links::xaui::FORM, |o, fit| {
            Ok(links::xaui::fitted(o, fit)?.xaui_link())
        }),
        link("transcode", "66b to (64N+1)B and back", &links::transcode::FORM, |o, _| {
            Ok(o.options()?.link())
        }),
    ]
}

type Build<T> = Box<dyn Fn(&ArgMatches, Option<Fit>) -> Result<T, ParameterError>>;
type Notes = Box<dyn Fn(&ArgMatches) -> Vec<String>>;

pub enum Kind {
    Core(Build<Design>),
    Link(LinkFacts, Build<Link>),
}

/// What a command makes of a link.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Design,
    /// A line tester, which fits the sizes to its PHY.
    Tester,
}

pub struct Entry {
    name: &'static str,
    about: &'static str,
    arguments: Box<dyn Fn(Purpose) -> Vec<Arg>>,
    notes: Notes,
    pub kind: Kind,
}

fn core<T>(
    name: &'static str,
    about: &'static str,
    form: &'static Form<T>,
    build: fn(T) -> Result<Design, ParameterError>,
) -> Entry {
    Entry {
        name,
        about,
        arguments: Box::new(|_| {
            [arguments(form, &[]), arguments(&axis::options::FORM, &[])].concat()
        }),
        notes: Box::new(|options| notes(form, options)),
        kind: Kind::Core(Box::new(move |options, _| {
            let design = build(filled(form, options)?)?;
            if filled(&axis::options::FORM, options)? { design.with_axis() } else { Ok(design) }
        })),
    }
}

fn link<T>(
    name: &'static str,
    about: &'static str,
    link: &'static LinkForm<T>,
    build: fn(T, Option<Fit>) -> Result<Link, ParameterError>,
) -> Entry {
    let form = &link.options;
    Entry {
        name,
        about,
        arguments: Box::new(|purpose| {
            arguments(form, if purpose == Purpose::Tester { link.in_tester } else { &[] })
        }),
        notes: Box::new(|options| notes(form, options)),
        kind: Kind::Link(
            link.facts,
            Box::new(move |options, fit| build(filled(form, options)?, fit)),
        ),
    }
}

#[derive(Args)]
struct ClientRate {
    #[arg(long, value_name = "GBPS")]
    #[arg(value_parser = real_in(CLIENT_GBPS, Unit::GigabitsPerSecond, "above 0 and at most 10000 Gb/s"))]
    client_rate: Option<f64>,
}

impl Entry {
    pub fn has_line(&self) -> bool {
        self.line_facts().is_some()
    }

    /// Only a link with a line has them.
    fn line_facts(&self) -> Option<LinkFacts> {
        match self.kind {
            Kind::Link(facts, _) if facts.client.crosses_a_line() => Some(facts),
            _ => None,
        }
    }

    fn bare_command(&self, purpose: Purpose) -> Command {
        Command::new(self.name).args((self.arguments)(purpose))
    }

    fn command(&self) -> Command {
        let command = self.bare_command(Purpose::Design);
        if self.has_line() { ClientRate::augment_args(command) } else { command }.about(self.about)
    }

    /// What the user should know of the values that they gave.
    pub fn notes(&self, options: &ArgMatches) -> Vec<String> {
        (self.notes)(options)
    }

    pub fn design(&self, options: &ArgMatches) -> Result<Design, Error> {
        match &self.kind {
            Kind::Core(build) => Ok(build(options, None)?),
            Kind::Link(..) => self.rated_link(options).map(Link::into_design),
        }
    }

    /// For a command that takes `--client-rate`.
    pub fn rated_link(&self, options: &ArgMatches) -> Result<Link, Error> {
        let link = self.link(options, None)?;
        Ok(if self.has_line() {
            link.rated(parsed::<ClientRate>(options)?.client_rate)?
        } else {
            link
        })
    }

    pub fn link(&self, options: &ArgMatches, fit: Option<Fit>) -> Result<Link, Error> {
        match &self.kind {
            Kind::Link(_, build) => Ok(build(options, fit)?),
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
pub fn with_links(verb: Command, purpose: Purpose) -> Command {
    let command = |entry: Entry| entry.bare_command(purpose).about(entry.about);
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

/// Those of the design with this name, if it is a link with a line.
pub fn line_facts(name: &str) -> Option<LinkFacts> {
    find(name).ok()?.line_facts()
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
