//! Starting the chosen simulator, and keeping its waveform.

use super::{Backend, Simulator, icarus, native, rust_hdl, verilator};
use crate::Error;
use crate::cores::Design;
use crate::host::{StagedFile, Temporary, scratch_folder};
use crate::sim::Settings;

/// Where in the scratch folder a simulator writes its waveform.
const TRACE_FILE: &str = "trace.vcd";

/// A running simulator and its files.
pub struct Session {
    pub simulator: Box<dyn Simulator>,
    scratch: Temporary,
    waveform: Option<StagedFile>,
}

impl Session {
    pub fn start(design: &Design, settings: &Settings) -> Result<Self, Error> {
        let waveform = settings.vcd.as_deref().map(StagedFile::create).transpose()?;
        let scratch = scratch_folder()?;
        let trace = waveform.is_some().then(|| scratch.path().join(TRACE_FILE));
        settings.progress.set_message(format!("building for {}", settings.backend));
        let simulator: Box<dyn Simulator> = match settings.backend {
            Backend::Native => Box::new(native::Native::start(design, trace.as_deref())?),
            Backend::Icarus => {
                Box::new(icarus::Icarus::start(design, scratch.path(), trace.is_some())?)
            }
            Backend::Verilator => {
                Box::new(verilator::Verilator::start(design, trace.as_deref(), settings.is_brief)?)
            }
            Backend::RustHdl => Box::new(rust_hdl::RustHdl::start(design, trace.as_deref())?),
        };
        #[cfg(test)]
        let simulator = match settings.recorder.clone() {
            Some(clocks) => Box::new(super::recorder::Recorder { simulator, clocks }),
            None => simulator,
        };
        settings.progress.set_message("simulating");
        Ok(Self { simulator, scratch, waveform })
    }

    pub fn finish(self) -> Result<(), Error> {
        self.simulator.finish()?;
        let Some(mut waveform) = self.waveform else { return Ok(()) };
        waveform.copy_from(&self.scratch.path().join(TRACE_FILE))?;
        waveform.commit()
    }
}
