//! A line at work: it takes the sender's symbols, damages some, and holds them for the receiver.

use std::collections::VecDeque;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::channel::{Event, Faults};
use crate::model::bit_queue::BitQueue;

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
    /// What has come through, and the receiver has yet to take.
    pub arrived: BitQueue,
}

impl Medium {
    pub fn new(faults: Faults, mut rng: ChaCha8Rng) -> Self {
        // Drawn even if one is given, so that a given offset leaves the noise as it is.
        let any_offset = rng.random_range(0..faults.line.frame as usize) as u64;
        let offset = faults.offset.unwrap_or(any_offset);
        let mut medium = Self {
            offset,
            timeout: faults.timeout,
            sent: 0,
            errors: 0,
            noise_from: if faults.noise_after_lock { u64::MAX } else { 0 },
            rng,
            symbol_bits: faults.line.symbol_bits(),
            ber: faults.ber,
            next_error: u64::MAX,
            events: faults.events.into(),
            spacing: faults.spacing,
            next_event: u64::MAX,
            present: (Event::Slip, 0, offset),
            arrived: BitQueue::default(),
        };
        if !faults.noise_after_lock {
            medium.draw_next_error();
        }
        medium
    }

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
    #[inline]
    pub fn send(&mut self, mut bits: u64, symbols: usize) {
        let end = self.sent + symbols as u64;
        loop {
            let is_quiet = self.present.2 <= self.sent;
            let clean_until =
                if is_quiet { end.min(self.next_error).min(self.next_event) } else { self.sent };
            let clean_bits = (clean_until - self.sent) as usize * self.symbol_bits;
            self.arrived.push(clean_bits, bits);
            self.sent = clean_until;
            if self.sent == end {
                return;
            }
            bits >>= clean_bits;
            self.send_symbol(bits as u8 % (1 << self.symbol_bits));
            bits >>= self.symbol_bits;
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
        self.arrived.push(self.symbol_bits, received.into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::Line;
    use crate::sim::line::channel::Channel;
    use crate::testing::rng;

    #[test]
    fn a_word_meets_the_same_damage_as_its_symbols_one_by_one() {
        let (burst, slip, dropout, every) = (70, 3, 40, Some(500));
        let channel = Channel { ber: 0.01, burst, slip, dropout, every, ..Channel::default() };
        for is_ternary in [false, true] {
            let line = Line { is_ternary, ..Line::new(66.0, 1000, 0, 1.0) };
            let [mut by_word, mut by_symbol] =
                [1, 1].map(|seed| Medium::new(channel.checked(line).unwrap(), rng(seed)));
            by_word.begin_traffic();
            by_symbol.begin_traffic();
            let (mut rng, width) = (rng(2), line.symbol_bits());
            for _ in 0..1000 {
                let count = rng.random_range(1..=64 / width);
                let symbols = Vec::from_iter((0..count).map(|_| rng.random_range(0..=width as u8)));
                let word = symbols.iter().rev().fold(0, |word, &it| word << width | u64::from(it));
                by_word.send(word, count);
                symbols.into_iter().for_each(|symbol| by_symbol.send_symbol(symbol));
            }
            assert!(by_word.errors > 100);
            assert_eq!(by_word.errors, by_symbol.errors);
            assert_eq!(Vec::from(by_word.arrived), Vec::from(by_symbol.arrived));
        }
    }
}
