//! One bench over three simulators. It compares every output with the golden model in every
//! clock, under random gaps in the input and a reset in mid-stream.

pub(crate) mod backend;
mod capture;
mod checker;
mod driver;
mod frames;
mod ledger;
mod line;
mod link_check;
mod looped_line;
mod report;
pub(crate) mod self_check;
pub(crate) mod sweep;
pub(crate) mod template;
#[cfg(test)]
mod tests;
pub(crate) mod virtual_board;

use std::path::PathBuf;

use indicatif::ProgressBar;

pub use backend::Backend;
pub use frames::{Traffic, carry};
pub use line::Channel;
pub use report::{
    CaptureCounts, FrameCounts, LineCounts, Mismatch, MuxCounts, Report, TributaryCounts,
};

use crate::Error;
use crate::cores::Design;
use crate::cores::contract::Length;
use checker::Checker;
use driver::Driver;

/// How to simulate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The simulator.
    pub backend: Backend,
    /// The same seed gives the same input.
    pub seed: u64,
    /// Where to write a waveform of every signal; `-` is standard output.
    pub vcd: Option<PathBuf>,
    /// The stimulus is repeated, with new data, until at least this many clocks have run.
    pub cycles: u64,
    /// The faults of the line, for a link that has one.
    pub channel: Channel,
    pub(crate) progress: ProgressBar,
    /// The run has so few clocks that building the simulator is most of its time.
    pub(crate) is_brief: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            backend: Backend::Native,
            seed: 1,
            vcd: None,
            cycles: 0,
            channel: Channel::default(),
            progress: ProgressBar::hidden(),
            is_brief: false,
        }
    }
}

/// Checks a design against its golden model. A link with a line carries random frames.
///
/// ```
/// use linesmith::{cores::TernaryOptions, model::ternary::Table, sim};
///
/// let design = TernaryOptions::new(Table::Mms43, 3)?.encoder();
/// assert!(sim::check(&design, &sim::Settings::default())?.passed);
/// # Ok::<(), linesmith::Error>(())
/// ```
pub fn check(design: &Design, settings: &Settings) -> Result<Report, Error> {
    if let Some(link) = design.line_link() {
        return line::carry(design, link.as_ref(), &Traffic::default(), settings);
    }
    let core = design.core()?;
    let settings = &Settings { is_brief: settings.cycles < 100_000, ..settings.clone() };
    let mut driver = Driver::new(design, core, settings.seed, Checker::start(design, settings)?);
    driver.exercise_until(settings.cycles)?;
    driver.watcher.finish()
}

impl Driver<'_, Checker<'_>> {
    fn exercise_until(&mut self, cycles: u64) -> Result<(), Error> {
        // A weak search can spend a whole stimulus on false candidates.
        const MOST_SILENT_ROUNDS: usize = 8;
        for round in 1.. {
            self.exercise(Length::Full)?;
            let report = self.watcher.report();
            if report.cycles >= cycles && (report.words_out > 0 || round >= MOST_SILENT_ROUNDS) {
                break;
            }
        }
        Ok(())
    }
}
