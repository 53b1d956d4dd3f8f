//! Keeps what a bench gives a simulator, so that a test can give the same to another.

use std::sync::mpsc::Sender;

use super::Simulator;
use crate::Error;
use crate::hdl::Word;

/// The inputs and the outputs of one clock.
pub type Recorded = (Vec<Word>, Vec<Option<Word>>);

pub struct Recorder {
    pub simulator: Box<dyn Simulator>,
    pub clocks: Sender<Recorded>,
}

impl Simulator for Recorder {
    fn clock(&mut self, inputs: &[Word], outputs: &mut [Option<Word>]) -> Result<(), Error> {
        self.simulator.clock(inputs, outputs)?;
        self.clocks.send((inputs.to_vec(), outputs.to_vec())).unwrap();
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<(), Error> {
        self.simulator.finish()
    }
}
