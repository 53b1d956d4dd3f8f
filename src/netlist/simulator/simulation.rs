//! One run of a compiled design.

use std::io::{self, Write};
use std::sync::Arc;

use super::compiled::{Compiled, PortSlots};
use super::waveform::Waveform;
use crate::hdl::Word;

/// One of a design's clock inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Clock {
    slot: usize,
}

pub struct Simulation {
    compiled: Arc<Compiled>,
    /// The inputs, the registers, and the outputs as they were before the last step.
    frame: Vec<u64>,
    next_frame: Vec<u64>,
    memories: Vec<u64>,
    results: Vec<u64>,
    waveform: Option<Waveform>,
}

fn named(ports: &[(String, PortSlots)], name: &str) -> Option<PortSlots> {
    ports.iter().find(|(known, _)| known == name).map(|(_, port)| port.clone())
}

impl Simulation {
    /// Powers the design up, with every input at zero.
    pub fn new(compiled: Arc<Compiled>) -> Self {
        let program = &compiled.program;
        Self {
            frame: program.frame.clone(),
            next_frame: program.frame.clone(),
            memories: program.memories.clone(),
            results: vec![0; program.result_count()],
            waveform: None,
            compiled,
        }
    }

    /// Records every later step, under the module name `top`. Step n has its edge at 10n + 5 ns.
    pub fn trace(&mut self, top: &str, file: impl Write + 'static) -> io::Result<()> {
        let no_probes = || io::Error::other("the design was compiled to show only its outputs");
        let probes = self.compiled.probes.as_ref().ok_or_else(no_probes)?;
        self.waveform = Some(Waveform::start(Box::new(file), top, probes)?);
        Ok(())
    }

    pub fn clock(&self, name: &str) -> Option<Clock> {
        named(&self.compiled.clocks, name).map(|port| Clock { slot: port.slots.start })
    }

    pub fn clocks(&self) -> Vec<Clock> {
        self.compiled.clocks.iter().filter_map(|(name, _)| self.clock(name)).collect()
    }

    pub fn input(&self, name: &str) -> Option<PortSlots> {
        named(&self.compiled.inputs, name)
    }

    pub fn output(&self, name: &str) -> Option<PortSlots> {
        named(&self.compiled.outputs, name)
    }

    /// The input keeps the value until it is set again.
    #[inline]
    pub fn set(&mut self, input: &PortSlots, value: &Word) {
        for (index, slot) in input.slots.clone().enumerate() {
            let limb = value.limbs().get(index).copied().unwrap_or(0);
            (self.frame[slot], self.next_frame[slot]) = (limb, limb);
        }
    }

    /// Reads an output as it stood just before the last step's edge.
    #[inline]
    pub fn get(&self, output: &PortSlots, value: &mut Word) {
        if value.width() != output.width {
            *value = Word::zero(output.width);
        }
        value.fill_from(&mut self.frame[output.slots.clone()].iter().copied());
    }

    /// Lets the logic settle, and then gives these clocks a rising edge together. Only the writing
    /// of a waveform can fail.
    pub fn step(&mut self, rising: &[Clock]) -> io::Result<()> {
        self.evaluate(rising);
        self.record(&[])?;
        if rising.is_empty() {
            for (_, PortSlots { slots, .. }) in &self.compiled.outputs {
                self.frame[slots.clone()].copy_from_slice(&self.next_frame[slots.clone()]);
            }
        } else {
            std::mem::swap(&mut self.frame, &mut self.next_frame);
        }
        if self.waveform.is_some() {
            self.evaluate(&[]);
        }
        self.record(rising)
    }

    fn evaluate(&mut self, rising: &[Clock]) {
        set_clocks(&self.compiled, &mut self.frame, rising);
        self.compiled.run(&self.frame, &mut self.next_frame, &mut self.memories, &mut self.results);
    }

    fn record(&mut self, high: &[Clock]) -> io::Result<()> {
        let (Some(waveform), Some(probes)) = (&mut self.waveform, &self.compiled.probes) else {
            return Ok(());
        };
        set_clocks(&self.compiled, &mut self.next_frame, high);
        waveform.record(probes, &self.next_frame)
    }

    /// Completes the waveform.
    pub fn finish(self) -> io::Result<()> {
        self.waveform.map_or(Ok(()), Waveform::finish)
    }
}

fn set_clocks(compiled: &Compiled, frame: &mut [u64], set: &[Clock]) {
    compiled.clocks.iter().for_each(|(_, port)| frame[port.slots.start] = 0);
    set.iter().for_each(|clock| frame[clock.slot] = 1);
}
