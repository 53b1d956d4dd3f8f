//! The faults that a line is asked to have, and their limits.

use crate::error::{ParameterError, in_range};
use crate::links::Line;

const LONGEST_EVENT: usize = 100_000_000;
const LONGEST_WAIT: usize = 1_000_000_000_000;
const SHORTEST_DEFAULT_SPACING: u64 = 100_000;
/// If half of all frames are clean, a search misses this many times once in 65,000 runs.
const SEARCHES_BEFORE_GIVING_UP: u64 = 16;

/// The faults of a line. Lengths are in bits, or on a ternary line in symbols.
///
/// Bursts, slips and drop-outs take turns, one in every `every` bits, once the traffic has begun.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Channel {
    /// The chance that a bit is wrong, from 0 to 0.5.
    pub ber: f64,
    /// Keeps the line clean until the receiver has locked.
    pub noise_after_lock: bool,
    /// The receiver misses this many bits at the start. By default a random part of a frame.
    pub offset: Option<usize>,
    /// The length of a burst, whose first and last bits are wrong and the others random.
    pub burst: usize,
    /// How many bits a slip drops.
    pub slip: usize,
    /// For how many bits a drop-out gives zeros.
    pub dropout: usize,
    /// By default 100,000, or more where the receiver needs that to recover.
    pub every: Option<usize>,
    /// The run ends if there is no lock after this many bits. By default 16 full searches.
    pub timeout: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Event {
    Burst,
    Slip,
    Dropout,
}

/// A [`Channel`] on one line, checked and with its defaults filled in.
pub struct Faults {
    pub line: Line,
    pub ber: f64,
    pub noise_after_lock: bool,
    /// Without one, it is drawn for each run.
    pub offset: Option<u64>,
    /// Those that take turns, each with its length.
    pub events: Vec<(Event, u64)>,
    pub spacing: u64,
    pub timeout: u64,
}

impl Channel {
    pub(super) fn checked(&self, line: Line) -> Result<Faults, ParameterError> {
        if !(0.0..=0.5).contains(&self.ber) {
            return Err(ParameterError::new("--ber", self.ber, "from 0 to 0.5"));
        }
        let length =
            |name, value| in_range(name, value, 0..=LONGEST_EVENT).map(|value| value as u64);
        let lengths = [
            length("--burst", self.burst)?,
            length("--slip", self.slip)?,
            length("--dropout", self.dropout)?,
        ];
        let longest = lengths.into_iter().max().unwrap_or(0);
        let recovery = if self.slip + self.dropout > 0 || longest as f64 > line.frame {
            line.lock_within
        } else {
            0
        };
        let wait = |name, value: Option<usize>, least: u64, default: u64| {
            value.map_or(Ok(default), |value| {
                in_range(name, value, least as usize..=LONGEST_WAIT).map(|value| value as u64)
            })
        };
        let events = [Event::Burst, Event::Slip, Event::Dropout].into_iter().zip(lengths);
        let usual_spacing = SHORTEST_DEFAULT_SPACING.max(3 * (longest + recovery));
        let usual_timeout = SEARCHES_BEFORE_GIVING_UP * line.lock_within;
        Ok(Faults {
            line,
            ber: self.ber,
            noise_after_lock: self.noise_after_lock,
            offset: self.offset.map(|offset| length("--offset", offset)).transpose()?,
            events: events.filter(|event| event.1 > 0).collect(),
            timeout: wait("--timeout", self.timeout, 1, usual_timeout)?,
            spacing: wait("--every", self.every, longest + 1, usual_spacing)?,
        })
    }
}
