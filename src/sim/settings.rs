//! The choices that every simulation has.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::{Backend, Channel};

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
    /// Is sent every clock.
    #[cfg(test)]
    pub(crate) recorder: Option<std::sync::mpsc::Sender<super::backend::recorder::Recorded>>,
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
            #[cfg(test)]
            recorder: None,
        }
    }
}
