//! `build`.

use std::path::PathBuf;

use clap::{ArgMatches, Args};
use serde_json::json;

use super::board::{BoardArguments, tester};
use super::output::{Outcome, spinner, table, timed_part, verdict};
use super::values::{count, parsed};
use crate::error::{Error, in_range};
use crate::flow::build;
use crate::hdl::Target;

/// Build a link's line tester for a board, with Yosys, nextpnr and ecppack
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    board: BoardArguments,
    /// ecp5 uses the block RAM's output register; generic is slower
    #[arg(long, default_value_t = Target::Ecp5)]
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

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    let design = tester(matches)?;
    let (link, options) = matches.subcommand().unwrap_or(("", matches));
    let Arguments { target, out, seed, sources_only, .. } = parsed(options)?;
    let seed = in_range("--seed", seed, 1..=1_000_000)?;
    let (board, phy, wiring) = (&design.board, design.phy, design.wiring());
    let folder =
        out.unwrap_or_else(|| PathBuf::from("build").join(format!("{}-{link}-{phy}", board.name)));
    build::check_files(&folder, options.get_one::<PathBuf>("board").map(PathBuf::as_path))?;
    let mut rows = vec![
        ("board", format!("{} ({})", board.name, board.part)),
        ("line", format!("{phy}, {} MBd", design.baud() as f64 / 1e6)),
        ("files", folder.display().to_string()),
    ];
    let mut report = json!({});
    let mut passed = true;
    if sources_only {
        build::write_sources(&design, target, &folder)?;
    } else {
        let built = build::build(&design, target, &folder, seed, &spinner(None))?;
        rows[0].1 =
            format!("{} ({})", board.name, timed_part(&board.part.to_string(), &built.timed_as));
        rows.push(("LUT4", format!("{} of {}", built.lut4, board.part.luts())));
        rows.push(("flip-flops", built.ff.to_string()));
        rows.push(("block RAMs", format!("{} of {}", built.bram, board.part.block_rams())));
        for clock in &built.clocks {
            let is_met = clock.is_met();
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
        if built.hold_violations > 0 {
            let log = format!("nextpnr-{seed}.log");
            rows.push((
                "hold",
                format!("{} violations, which {log} shows: FAIL", built.hold_violations),
            ));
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
        "target": target.to_string(), "phy": phy.to_string(), "baud": design.baud(), "folder": folder.to_string_lossy(), "wiring": wiring,
    });
    about.as_object().into_iter().flatten().for_each(|(key, value)| report[key] = value.clone());
    let rows: Vec<_> = rows.into_iter().map(|(label, value)| [label.to_owned(), value]).collect();
    Ok(Outcome {
        passed,
        text: format!("{}\n{}\n{}", design.arguments, table(&rows), wiring.join("\n")),
        json: report,
    })
}
