//! What a simulation found.

use std::fmt;

use serde::Serialize;

/// The result of a simulation.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Words came out, none differed from the model, and every frame arrived intact.
    pub passed: bool,
    /// Clocks simulated.
    pub cycles: u64,
    /// How often an output port differed from the model.
    pub mismatches: u64,
    /// Clocks with `in_valid`.
    pub words_in: u64,
    /// Clocks with `out_valid`.
    pub words_out: u64,
    /// The first few mismatches.
    pub first_mismatches: Vec<Mismatch>,
    /// For a link, what became of the frames.
    #[serde(flatten)]
    pub frames: Option<FrameCounts>,
}

/// An output that differed from the model.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// Counted from 0. In a waveform, clock `n` rises at time 10n + 5.
    pub clock: u64,
    /// The port's name.
    pub port: &'static str,
    /// The model's value, as a Verilog literal.
    pub expected: String,
    /// The hardware's value, or `x`.
    pub got: String,
}

impl fmt::Display for Mismatch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { clock, port, expected, got } = self;
        write!(formatter, "clock {clock}: {port} is {got}, expected {expected}")
    }
}

/// What became of the frames sent over a link.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FrameCounts {
    /// Given to the sender.
    pub frames_sent: u64,
    /// Came back byte for byte.
    pub frames_intact: u64,
    /// Came back with an error character.
    pub frames_flagged: u64,
    /// Did not come back.
    pub frames_lost: u64,
    /// Came back changed and not flagged.
    pub frames_corrupt: u64,
    /// Line bits until the receiver locked: 0 without a line, `None` if it never did.
    pub lock_bits: Option<u64>,
}
