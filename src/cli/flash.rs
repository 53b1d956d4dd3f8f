//! `flash`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::board::BOARD_HELP;
use super::output::{Outcome, spinner};
use super::signals;
use crate::Error;
use crate::bsp::board::Board;
use crate::flow::flash;

/// Load a bitstream into a board, with openFPGALoader
#[derive(Args)]
pub struct Arguments {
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

pub fn run(arguments: &Arguments) -> Result<Outcome, Error> {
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
        if arguments.persist {
            signals::protect_flash();
        }
        flash::flash(&board, &loader_arguments)?;
        format!("wrote the {memory} of {}", board.name)
    };
    Ok(Outcome {
        passed: true,
        text,
        json: json!({ "command": command, "memory": memory, "dry_run": arguments.dry_run }),
    })
}
