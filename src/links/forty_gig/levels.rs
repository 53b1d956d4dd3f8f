//! The size of a rate adapter's buffer, and the levels at which it acts.

/// The level is known two clocks late, and the gaps of a word are read a word ahead.
const DRY: usize = 4;
/// How far the line's side may be off an even flow: its pause for parity and overhead, and jitter.
const SWING: usize = 12;
/// A frame of 16 KiB.
const LONGEST_FRAME: usize = 512;
/// The most by which the two sides' rates differ, markers aside.
const RATE_DIFFERENCE: f64 = 0.0035;
/// The words that still move while a level is acted on.
const REACTION: usize = 5;

/// In words of four blocks.
#[derive(Clone, Copy)]
pub struct Levels {
    /// Below this a word is no longer certain.
    pub dry: usize,
    /// Below this idles are added between frames.
    pub low: usize,
    /// From this on they are dropped.
    pub high: usize,
    /// From this on words could be overwritten.
    pub full: usize,
    pub depth: usize,
}

impl Levels {
    /// A gap between frames may come at any point of the swing, so each level leaves room for all
    /// of it. The far end adds no idles while its own level falls by a swing, so `full` has two.
    pub fn for_marker_period(period: usize) -> Self {
        let drift = LONGEST_FRAME as f64 * (RATE_DIFFERENCE + 1.0 / period as f64);
        let in_a_frame = SWING + drift.ceil() as usize;
        let low = DRY + in_a_frame;
        let high = low + SWING + REACTION;
        let depth = (high + 2 * in_a_frame + REACTION).next_power_of_two();
        Self { dry: DRY, low, high, full: depth - REACTION, depth }
    }
}
