//! What a line does to its symbols.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::error::{ParameterError, in_range};
use crate::hdl::Word;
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
enum Event {
    Burst,
    Slip,
    Dropout,
}

pub struct Medium {
    pub offset: u64,
    pub timeout: u64,
    /// Symbols that the sender has put on the line.
    pub sent: u64,
    /// Symbols that were changed, whatever the cause.
    pub errors: u64,
    /// The symbol from which there may be errors.
    pub noise_from: u64,
    rng: ChaCha8Rng,
    symbol_bits: usize,
    ber: f64,
    next_error: u64,
    events: VecDeque<(Event, u64)>,
    spacing: u64,
    next_event: u64,
    /// What is happening, from which symbol, up to which.
    present: (Event, u64, u64),
    in_transit: Word,
}

impl Channel {
    pub(super) fn medium(&self, line: Line, mut rng: ChaCha8Rng) -> Result<Medium, ParameterError> {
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
        let offset =
            length("--offset", self.offset.unwrap_or(rng.random_range(0..line.frame as usize)))?;
        let events = [Event::Burst, Event::Slip, Event::Dropout].into_iter().zip(lengths);
        let mut medium = Medium {
            offset,
            timeout: wait(
                "--timeout",
                self.timeout,
                1,
                SEARCHES_BEFORE_GIVING_UP * line.lock_within,
            )?,
            sent: 0,
            errors: 0,
            noise_from: if self.noise_after_lock { u64::MAX } else { 0 },
            rng,
            symbol_bits: line.symbol_bits(),
            ber: self.ber,
            next_error: u64::MAX,
            events: events.filter(|event| event.1 > 0).collect(),
            spacing: wait(
                "--every",
                self.every,
                longest + 1,
                SHORTEST_DEFAULT_SPACING.max(3 * (longest + recovery)),
            )?,
            next_event: u64::MAX,
            present: (Event::Slip, 0, offset),
            in_transit: Word::default(),
        };
        if !self.noise_after_lock {
            medium.draw_next_error();
        }
        Ok(medium)
    }
}

impl Medium {
    /// Starts the noise if it has not started, and the events soon enough to hit a short capture.
    pub fn begin_traffic(&mut self) {
        self.noise_from = self.noise_from.min(self.sent);
        self.draw_next_error();
        if !self.events.is_empty() {
            self.next_event = self.sent + self.rng.random_range(0..self.spacing.min(8000));
        }
    }

    /// The distance between errors is geometric, so a clean symbol costs no random number.
    fn draw_next_error(&mut self) {
        if self.ber > 0.0 {
            let clean = (-self.rng.random::<f64>()).ln_1p() / (-self.ber).ln_1p();
            self.next_error = self.sent.saturating_add(clean as u64);
        }
    }

    fn wrong(&mut self, symbol: u8) -> u8 {
        if self.symbol_bits == 1 { symbol ^ 1 } else { (symbol + self.rng.random_range(1..3)) % 3 }
    }

    /// Sends `symbols` symbols, which fit in 64 bits.
    pub fn send(&mut self, bits: u64, symbols: usize) {
        let end = self.sent + symbols as u64;
        if self.present.2 <= self.sent && end <= self.next_error.min(self.next_event) {
            self.sent = end;
            return self.in_transit.push(symbols * self.symbol_bits, bits);
        }
        for symbol in 0..symbols {
            self.send_symbol((bits >> (symbol * self.symbol_bits)) as u8 % (1 << self.symbol_bits));
        }
    }

    fn send_symbol(&mut self, symbol: u8) {
        let place = self.sent;
        self.sent += 1;
        if place == self.next_event
            && let Some(&(event, length)) = self.events.front()
        {
            self.events.rotate_left(1);
            self.present = (event, place, place + length);
            self.next_event += self.spacing;
        }
        let mut received = symbol;
        if place == self.next_error {
            received = self.wrong(symbol);
            self.draw_next_error();
        }
        match self.present {
            (_, _, end) if place >= end => {}
            (Event::Slip, ..) => return,
            (Event::Dropout, ..) => received = 0,
            (Event::Burst, start, end)
                if place == start || place + 1 == end || self.rng.random() =>
            {
                received = self.wrong(symbol)
            }
            (Event::Burst, ..) => {}
        }
        self.errors += u64::from(received != symbol);
        self.in_transit.push(self.symbol_bits, received.into());
    }

    /// A word of `width` bits, once that many have arrived.
    pub fn receive(&mut self, width: usize) -> Option<Word> {
        let word = (self.in_transit.width() >= width).then(|| self.in_transit.slice(0..width))?;
        self.in_transit = self.in_transit.slice(width..self.in_transit.width());
        Some(word)
    }
}
