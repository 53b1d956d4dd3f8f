//! The board and PHY that `build` and `linetest` fit a link to.

use std::path::PathBuf;

use clap::{ArgMatches, Args};

use super::catalogue;
use super::values::{measured_by, parsed};
use crate::bsp::TesterDesign;
use crate::bsp::board::Board;
use crate::bsp::phy::{Phy, SerdesRate, dcu};
use crate::error::{Error, ParameterError};
use crate::links::Fit;
use crate::number::{self, Unit};

pub const BOARD_HELP: &str = "ulx3s-12f, -25f, -45f or -85f, ecp5-evn, versa-ecp5-5g, orangecrab-25f, colorlight-i5, or your own TOML file";

#[derive(Args)]
pub struct BoardArguments {
    #[arg(long, value_name = "BOARD|FILE", help = BOARD_HELP)]
    board: Option<PathBuf>,
    /// The version printed on a ULX3S, such as v3.0.8; or 3.0 (up to v3.1.4) or 3.1 (from v3.1.6)
    #[arg(long)]
    revision: Option<String>,
    /// internal (looped back in the FPGA), gpio (25 MBd on header pins) or serdes (experimental)
    #[arg(long, default_value_t)]
    phy: Phy,
    /// Gb/s of the serdes PHY: 1.25 or 2.5 [default: the faster that the link can fill]
    #[arg(long, value_name = "GBPS", value_parser = measured_by(serdes_rate, Unit::GigabitsPerSecond, "one of 1.25, 2.5"))]
    rate: Option<SerdesRate>,
}

fn serdes_rate(text: &str) -> Option<SerdesRate> {
    number::real(text, Unit::GigabitsPerSecond)?.to_string().parse().ok()
}

/// The tester for the link that follows `verb`.
pub fn tester(verb: &ArgMatches) -> Result<TesterDesign, Error> {
    let (entry, options) = catalogue::chosen(verb)?;
    let BoardArguments { board, revision, phy, rate } = parsed(options)?;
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
    Ok(TesterDesign::new(entry.link(options, Some(fit))?, board, phy, rate)?)
}
