//! What a simulation found.

use std::fmt;

use indicatif::ProgressBar;
use serde::Serialize;

use crate::hdl::Word;

const MISMATCHES_KEPT: usize = 10;
const CLOCKS_A_PROGRESS_STEP: u64 = 256;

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
    /// Clocks in which a word was taken.
    pub words_in: u64,
    /// Clocks with `out_valid`.
    pub words_out: u64,
    /// The first few mismatches.
    pub first_mismatches: Vec<Mismatch>,
    /// For a link, what became of the frames.
    #[serde(flatten)]
    pub frames: Option<FrameCounts>,
    /// For frames from a capture, what it held.
    #[serde(flatten)]
    pub capture: Option<CaptureCounts>,
    /// For a link with a line, what happened on it.
    #[serde(flatten)]
    pub line: Option<LineCounts>,
    /// For `xaui` and `otn --client 40g`, by how many bits each lane was late.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skew_bits: Option<[usize; 4]>,
    /// For an elastic link and `otn --client 40g`, how often `tx_rate_error` or `rx_rate_error` rose.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_errors: Option<u64>,
    /// For `mux`, what became of the tributaries.
    #[serde(flatten)]
    pub mux: Option<MuxCounts>,
    /// The first symbols of a ternary line.
    #[serde(skip)]
    pub(crate) levels: Vec<i8>,
}

impl Report {
    pub(super) fn add_mismatch(
        &mut self,
        port: &'static str,
        expected: String,
        got: Option<&Word>,
    ) {
        self.mismatches += 1;
        if self.first_mismatches.len() < MISMATCHES_KEPT {
            let got = got.map_or("x".to_owned(), Word::to_string);
            self.first_mismatches.push(Mismatch { clock: self.cycles, port, expected, got });
        }
    }

    #[inline]
    pub(super) fn count_clock(&mut self, progress: &ProgressBar) {
        self.cycles += 1;
        if self.cycles.is_multiple_of(CLOCKS_A_PROGRESS_STEP) {
            progress.set_position(self.cycles);
        }
    }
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

/// The packets of a capture, and those that were not sent just as they are stored.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CaptureCounts {
    /// All that the file holds.
    pub capture_packets: u64,
    /// Not sent, because they hold no Ethernet frame.
    pub capture_skipped: u64,
    /// Captured only in part, and sent as far as that.
    pub capture_cut: u64,
    /// Sent with an Ethernet header made from a Linux cooked one.
    pub capture_cooked: u64,
    /// Captured with a check sequence, which was taken off.
    pub capture_fcs_removed: u64,
    /// Those of them whose check sequence was wrong.
    pub capture_fcs_wrong: u64,
    /// The same in sentences, each of which begins with `note:` or `warning:`.
    pub capture_remarks: Vec<String>,
}

/// What happened on a line. On a ternary one, its bits and errors are symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineCounts {
    /// Bits that the receiver missed at the start.
    pub offset: u64,
    /// Bits that reached the receiver.
    pub line_bits: u64,
    /// Bits that the channel changed.
    pub line_errors: u64,
    /// Those in the codewords that the receiver decoded; without FEC, all.
    pub errors_before_fec: u64,
    /// Those in the codewords that it could not correct; without FEC, all.
    pub errors_after_fec: u64,
    /// From the receiver's counter.
    pub codewords: u64,
    /// From the receiver's counter.
    pub uncorrectable_codewords: u64,
    /// From the receiver's counter.
    pub corrected_symbols: u64,
    /// From the receiver's counter.
    pub corrected_bits: u64,
    /// How often `locked` fell.
    pub lock_losses: u64,
    /// Clocks from the first frame's start to the first start that came out.
    pub first_frame_latency: Option<u64>,
    /// These two count from the start of the noise.
    #[serde(skip)]
    pub(crate) noisy_bits: u64,
    #[serde(skip)]
    pub(crate) noisy_codewords: u64,
}

/// How a demultiplexer aligned, and what it delivered.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct MuxCounts {
    /// Line symbols until it had the word boundary.
    pub word_lock_bits: Option<u64>,
    /// Frames of the line until it had the frame too. A synchronous multiplex has none.
    pub lock_frames: Option<f64>,
    /// In the order of their slots.
    pub tributaries: Vec<TributaryCounts>,
}

/// What became of one tributary.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct TributaryCounts {
    /// How far it was from its nominal rate.
    pub ppm: f64,
    /// Compared at the smoothed output.
    pub bits: u64,
    /// Those that were wrong.
    pub bit_errors: u64,
    /// How often bits were lost or added.
    pub slips: u64,
    /// The sender raised its alarm.
    pub alarm: bool,
    /// The share of its frames that were stuffed.
    pub stuffing_ratio: f64,
    /// Of the smoothed clock, peak to peak and unfiltered, in bits.
    pub jitter_ui: Option<f64>,
}
