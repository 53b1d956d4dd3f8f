//! `sweep`.

use std::path::PathBuf;

use clap::{ArgMatches, Args};
use serde_json::json;

use super::catalogue;
use super::output::{Outcome, spinner, table, verdict};
use super::values::{count, count_in, measured_by, parsed, seed};
use crate::error::{Error, in_range};
use crate::host::{StagedFile, make_folder, require_distinct};
use crate::number::{self, Unit};
use crate::sim::sweep::{Point, Sweep, log_spaced};
use crate::sim::{Backend, Settings};

const RATES: &str = "FROM:TO, rising, with both from 1e-12 to 0.1";

/// Plot a link's error rate and time to lock against the line's, beside theory
#[derive(Args)]
pub struct Arguments {
    /// The lowest and the highest error rate, from 1e-12 to 0.1
    #[arg(long, value_name = "FROM:TO", default_value = "1e-4:2e-3", value_parser = measured_by(ends, Unit::Plain, RATES))]
    ber: [f64; 2],
    /// How many rates, evenly spaced on a log scale, from 2 to 100
    #[arg(long, value_name = "COUNT", default_value_t = 8, value_parser = count("from 2 to 100"))]
    points: usize,
    /// Clocks at each rate, up to 10^10
    #[arg(long, value_name = "CLOCKS", default_value_t = 400_000, value_parser = count_in(1..=10_000_000_000, "a whole number from 1 to 10^10"))]
    cycles: u64,
    /// native (needs nothing installed) or verilator; icarus and rust-hdl are far slower
    #[arg(long, default_value_t = Backend::Native)]
    backend: Backend,
    /// Seed of all that is random
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = seed())]
    seed: u64,
    /// Folder for sweep.csv and sweep.html [default: build/LINK-sweep]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

fn ends(text: &str) -> Option<[f64; 2]> {
    let (first, last) = text.split_once(':')?;
    let (first, last) = (number::real(first, Unit::Plain)?, number::real(last, Unit::Plain)?);
    (1e-12 <= first && first < last && last <= 0.1).then_some([first, last])
}

pub fn run(matches: &ArgMatches) -> Result<Outcome, Error> {
    let (entry, options) = catalogue::chosen(matches)?;
    let Arguments { ber, points, cycles, backend, seed, out } = parsed(options)?;
    let rates = Vec::from_iter(log_spaced(ber, in_range("--points", points, 2..=100)?));
    let design = entry.link(options, None)?.into_design();
    let folder =
        out.unwrap_or_else(|| PathBuf::from("build").join(format!("{}-sweep", design.sheet.kind)));
    // Before the long part, in case they cannot be written.
    make_folder(&folder)?;
    let paths = ["sweep.csv", "sweep.html"].map(|name| folder.join(name));
    require_distinct(&paths)?;
    let mut files = [StagedFile::create(&paths[0])?, StagedFile::create(&paths[1])?];

    let settings =
        Settings { backend, seed, cycles, progress: spinner(Some("done")), ..Settings::default() };
    let sweep = Sweep::run(&design, &rates, &settings)?;
    files[0].write(sweep.csv().as_bytes())?;
    files[1].write(sweep.html()?.as_bytes())?;
    files.into_iter().try_for_each(StagedFile::commit)?;

    let heading = ["BER", "after FEC", "theory", "failed codewords", "bits to lock", "result"]
        .map(String::from);
    let rows = Vec::from_iter([heading].into_iter().chain(sweep.points.iter().map(row)));
    let (passed, [csv, html]) = (
        sweep.points.iter().all(|point| point.agrees),
        paths.map(|path| path.to_string_lossy().into_owned()),
    );
    Ok(Outcome {
        passed,
        text: format!("{}\n{}wrote {csv}\nwrote {html}", design.arguments(), table(&rows)),
        json: json!({ "passed": passed, "design": design.arguments(), "points": sweep.points, "files": [csv, html] }),
    })
}

fn row(point: &Point) -> [String; 6] {
    let after = match point.ber_after.zip(point.ber_after_high) {
        Some((0.0, high)) => format!("< {high:.2e}"),
        Some((rate, _)) => format!("{rate:.2e}"),
        None => "-".to_owned(),
    };
    [
        format!("{:.2e}", point.ber),
        after,
        format!("{:.2e}", point.ber_after_theory),
        format!("{} of {}", point.uncorrectable, point.codewords),
        point.lock_bits_mean.map_or("-".to_owned(), |bits| format!("{bits:.0}")),
        verdict(point.agrees).to_owned(),
    ]
}
