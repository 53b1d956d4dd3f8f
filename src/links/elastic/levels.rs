//! The size of an elastic buffer, and the levels at which it acts.

/// Its reader knows the level a clock late, so a word is certain only from this one on.
pub const DRY: usize = 2;
/// In a frame the level can fall by this much besides the swing: by the clock that it is known
/// late, by the phase of the two clocks, and by their drift over a jumbo frame.
const DRIFT: usize = 3;
/// The writer sees a level that is higher than the reader's by the words that move while the counts
/// cross, both ways. This is a little more, so that no idle is both added and dropped.
const CROSSINGS: usize = 10;
/// A marker holds the reader up for so long, and the idles for it are dropped only afterwards.
const MARKER: usize = 4;
/// The writer acts on a level that is two clocks old, and then writes a word to say so.
const OVERRUN: usize = 4;

/// In words of XGMII.
#[derive(Clone, Copy)]
pub struct Levels {
    /// Below this the reader adds idles between frames.
    pub low: usize,
    /// Above this the writer drops them.
    pub high: usize,
    /// Above this it drops everything.
    pub full: usize,
    pub depth: usize,
}

impl Levels {
    /// For a link that is at most `swing` words off an even flow. A gap between frames may come at
    /// any point of that swing, so each level leaves room for all of it.
    pub fn for_swing(swing: usize) -> Self {
        let low = DRY + DRIFT + swing;
        let high = low + swing + CROSSINGS;
        let depth = (high + swing + MARKER + 1 + OVERRUN).next_power_of_two();
        Self { low, high, full: depth - OVERRUN, depth }
    }
}
