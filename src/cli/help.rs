//! Fits the help of a command's own options to the link that they are shown for.

use clap::{Arg, Command};

use super::catalogue;
use crate::links::form::{LinkFacts, SerdesRates};

const CHANNEL: &str = "Channel";

fn fitted(option: Arg, link: LinkFacts) -> Arg {
    let option = match link.channel_note {
        Some(note) if option.get_help_heading() == Some(CHANNEL) => {
            option.help_heading(format!("{CHANNEL} ({note})"))
        }
        _ => option,
    };
    let other_rate = link.other_client.map(|(choice, gbps)| format!(", or with {choice} {gbps}"));
    match (option.get_long().unwrap_or_default(), link.serdes) {
        ("client-rate", _) => option.help(format!(
            "The client's rate in Gb/s, or such as 100M, for which the line rate is worked out; \
             up to 10000 [default: {}{}]",
            link.client_gbps,
            other_rate.unwrap_or_default()
        )),
        ("ppm", _) => match link.other_client.zip(option.get_help().map(ToString::to_string)) {
            Some(((choice, _), help)) => {
                option.help(help.replace("--elastic", &format!("--elastic or {choice}")))
            }
            None => option,
        },
        ("phy", SerdesRates::Never) => {
            option.help("internal (looped back in the FPGA) or gpio (on header pins)")
        }
        ("rate", SerdesRates::Never) => option.hide(true),
        ("rate", SerdesRates::OnlyGbps(rate)) => {
            option.help(format!("Gb/s of the serdes PHY: only {rate} [default: {rate}]"))
        }
        // A link follows `linetest` only with `--virtual`, which is slow and needs no port.
        ("lock-timeout", _) => option.help("Seconds to wait for lock [default: 120]"),
        ("port", _) => option.hide(true),
        _ => option,
    }
}

/// Fits the help of every design that follows `verb`.
pub fn fitted_to_designs(verb: Command) -> Command {
    let shared =
        Vec::from_iter(verb.get_arguments().filter(|option| option.is_global_set()).cloned());
    let fit = |design: Command| {
        // A design's own copy of a verb's option takes the place of the one that it would inherit.
        let design = design.args(&shared);
        match catalogue::line_facts(design.get_name()) {
            Some(link) => design.mut_args(|option| fitted(option, link)),
            None => design,
        }
    };
    match verb.get_name() {
        "linetest" => verb.mut_subcommands(|simulated| simulated.mut_subcommands(fit)),
        _ => verb.mut_subcommands(fit),
    }
}
