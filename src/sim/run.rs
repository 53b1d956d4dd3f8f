//! Running a design or a link on the bench that suits it.

use super::axis_driver::AxisDriver;
use super::checker::Checker;
use super::driver::Driver;
use super::frames::Endpoints;
use super::packet_driver::PacketDriver;
use super::{Report, Settings, Traffic, line};
use crate::Error;
use crate::cores::Design;
use crate::cores::axis::designs::AxisCore;
use crate::cores::contract::Length;
use crate::cores::packet::options::PacketCodec;
use crate::links::Link;
use crate::model::pcs::Xgmii;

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
    let settings = &Settings { is_brief: settings.cycles < 100_000, ..settings.clone() };
    if let Some(codec) = design.circuit_as::<PacketCodec>() {
        return PacketDriver::start(design, codec, settings)?.exercise();
    }
    if let Some(wrapped) = design.circuit_as::<AxisCore>() {
        let checker = Checker::start(design, settings)?;
        let mut driver = AxisDriver::new(design, wrapped, settings.seed, checker);
        for round in 1.. {
            driver.exercise(Length::Full)?;
            if driver.watcher.has_seen_enough(settings.cycles, round) {
                break;
            }
        }
        return driver.watcher.finish();
    }
    let core = design.core()?;
    let mut driver = Driver::new(design, core, settings.seed, Checker::start(design, settings)?);
    driver.exercise_until(settings.cycles)?;
    driver.watcher.finish()
}

/// Checks a link against its golden model as [`check`] does, then sends frames
/// through it and reports which came back.
pub fn carry(link: &Link, traffic: &Traffic, settings: &Settings) -> Result<Report, Error> {
    let design = &link.design;
    if let Some(link) = design.line_link() {
        return line::carry(design, link.as_ref(), traffic, settings);
    }
    let core = design.core()?;
    let client = link.block_ports.as_ref().ok_or_else(|| design.lacks_model())?;
    let mut endpoints = Endpoints::open(traffic, settings)?;
    let mut driver = Driver::new(design, core, settings.seed, Checker::start(design, settings)?);
    driver.exercise_until(settings.cycles)?;
    driver.reset()?;
    driver.watcher.received = Some(Vec::new());

    let mut waiting = Vec::new();
    let mut is_over = false;
    while !is_over {
        let words = endpoints.send()?;
        is_over = words.is_none();
        waiting.extend(words.unwrap_or_else(|| vec![Xgmii::IDLE; client.words_to_flush()]));
        for words in waiting.chunks_exact(client.words_per_beat()) {
            driver.send(&client.to_ports(words))?;
        }
        waiting.drain(..waiting.len() - waiting.len() % client.words_per_beat());
        if is_over {
            driver.drain()?;
        }
        let beats = driver.watcher.received.replace(Vec::new()).unwrap_or_default();
        beats
            .iter()
            .flat_map(|beat| client.to_xgmii(beat))
            .try_for_each(|word| endpoints.receive(word))?;
    }
    endpoints.close(|| driver.watcher.finish(), Some(0))
}

impl Driver<'_, Checker<'_>> {
    fn exercise_until(&mut self, cycles: u64) -> Result<(), Error> {
        for round in 1.. {
            self.exercise(Length::Full)?;
            if self.watcher.has_seen_enough(cycles, round) {
                break;
            }
        }
        Ok(())
    }
}
