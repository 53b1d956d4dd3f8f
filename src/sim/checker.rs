//! Runs each clock on a simulator and compares the outputs.

use indicatif::ProgressBar;

use super::backend::Session;
use super::driver::Watcher;
use super::{Report, Settings};
use crate::Error;
use crate::cores::Design;
use crate::cores::contract::Beat;
use crate::hdl::{Direction, Word};

pub struct Checker<'a> {
    session: Session,
    progress: &'a ProgressBar,
    names: Vec<&'static str>,
    outputs: Vec<Option<Word>>,
    report: Report,
    /// The place among the outputs of `in_ready` or `s_axis_tready`.
    own_ready: Option<usize>,
    /// The place among the inputs of `m_axis_tready`.
    sink_ready: Option<usize>,
    /// Set it to collect the words that the hardware sends.
    pub received: Option<Vec<Beat>>,
}

impl<'a> Checker<'a> {
    pub fn start(design: &Design, settings: &'a Settings) -> Result<Self, Error> {
        let names: Vec<_> = design.ports_of(Direction::Out).map(|port| port.name).collect();
        let place = |direction, name| design.ports_of(direction).position(|port| port.name == name);
        Ok(Self {
            own_ready: place(Direction::Out, "s_axis_tready").or(place(Direction::Out, "in_ready")),
            sink_ready: place(Direction::In, "m_axis_tready"),
            session: Session::start(design, settings)?,
            progress: &settings.progress,
            outputs: vec![None; names.len()],
            names,
            report: Report::default(),
            received: None,
        })
    }

    /// Whether a run that must last `cycles` may end after this many rounds of its stimulus.
    pub fn has_seen_enough(&self, cycles: u64, rounds: usize) -> bool {
        // A weak search can spend a whole stimulus on false candidates.
        const MOST_SILENT_ROUNDS: usize = 8;
        self.report.cycles >= cycles && (self.report.words_out > 0 || rounds >= MOST_SILENT_ROUNDS)
    }

    pub fn finish(self) -> Result<Report, Error> {
        self.session.finish()?;
        // A run in which nothing came out has checked nothing.
        Ok(Report {
            passed: self.report.mismatches == 0 && self.report.words_out > 0,
            ..self.report
        })
    }
}

impl Watcher for Checker<'_> {
    fn clock(&mut self, inputs: &[Word], expected: &[Option<Word>]) -> Result<(), Error> {
        self.session.simulator.clock(inputs, &mut self.outputs)?;
        let report = &mut self.report;
        for ((&port, got), expected) in self.names.iter().zip(&self.outputs).zip(expected) {
            let Some(expected) = expected.as_ref().filter(|&value| got.as_ref() != Some(value))
            else {
                continue;
            };
            report.add_mismatch(port, expected.to_string(), got.as_ref());
        }
        let is_high = |output: usize| self.outputs[output].as_ref().is_some_and(Word::any);
        let is_taken_in = self.own_ready.is_none_or(is_high);
        let is_taken_out = self.sink_ready.is_none_or(|input| inputs[input].any());
        // The valid flag is the first output, and is expected to be something once there was a reset.
        if expected[0].is_some() && is_high(0) && is_taken_out {
            report.words_out += 1;
            if let Some(received) = &mut self.received {
                let ports = self.names.iter().zip(&self.outputs).skip(1);
                received.push(ports.fold(Beat::default(), |beat, (name, value)| {
                    beat.with(name, value.clone().unwrap_or_default())
                }));
            }
        }
        report.words_in += u64::from(!inputs[0].any() && inputs[1].any() && is_taken_in);
        report.count_clock(self.progress);
        Ok(())
    }
}
