//! The line between a sender and a receiver.

use crate::model::fec::Code;
use crate::model::ternary::Table;

pub const TEN_GIGABIT_GBPS: f64 = 10.0;

/// What the bench must know of a line. Lengths are in its symbols, which for NRZ are bits.
#[derive(Clone, Copy)]
pub struct Line {
    pub is_ternary: bool,
    /// The top bit of a line port is its earliest, and not bit 0.
    pub is_top_bit_first: bool,
    /// The length after which the receiver's framing repeats.
    pub frame: f64,
    /// The equal parts of a frame that are corrected each by itself.
    pub rows: usize,
    /// The codewords that take turns, a symbol each, in such a row.
    pub interleave: usize,
    /// Within this length of a clean line the receiver locks.
    pub lock_within: u64,
    /// At most so many symbols must all be right for a search to succeed.
    pub clean_to_lock: f64,
    /// The codewords that must all be corrected, besides, for the receiver to lock.
    pub sound_to_lock: usize,
    /// With FEC, the clocks from a row's last symbol to the counters' showing it.
    pub counter_delay: Option<u64>,
    /// The most that the sender can still send once its client has stopped.
    pub in_flight: usize,
    /// Client bits for each symbol.
    pub efficiency: f64,
    /// The client bits that the sender can move in a clock, however wide the line.
    pub most_client_bits: f64,
    /// The client's usual rate.
    pub client_gbps: f64,
    /// What the sender puts before its first frame.
    pub lead_in: u64,
    /// For a link that works at one ratio of clock to line only.
    pub clocks_a_symbol: Option<usize>,
}

impl Line {
    /// A binary line for ten-gigabit Ethernet, with no FEC.
    pub fn new(frame: f64, lock_within: u64, in_flight: usize, efficiency: f64) -> Self {
        Self {
            is_ternary: false,
            is_top_bit_first: false,
            frame,
            rows: 1,
            interleave: 1,
            lock_within,
            clean_to_lock: 0.0,
            sound_to_lock: 0,
            counter_delay: None,
            in_flight,
            efficiency,
            most_client_bits: 64.0,
            client_gbps: TEN_GIGABIT_GBPS,
            lead_in: 0,
            clocks_a_symbol: None,
        }
    }

    pub fn row(self) -> f64 {
        self.frame / self.rows as f64
    }

    /// The length of the line for each codeword.
    pub fn codeword(self) -> f64 {
        self.row() / self.interleave as f64
    }

    /// The bits of a port that hold one symbol.
    pub fn symbol_bits(self) -> usize {
        1 + usize::from(self.is_ternary)
    }
}

/// What a receiver corrects in a codeword.
#[derive(Clone, Copy)]
pub enum Correction {
    /// As many wrong symbols as its code allows.
    Symbols,
    /// One burst of up to so many bits.
    Burst(usize),
    Nothing,
}

/// A line's FEC, as far as its error rate depends on it.
pub struct Protection {
    pub code: Code,
    pub correction: Correction,
    /// Of a ternary line.
    pub table: Option<Table>,
    /// The first bits of each codeword, which are known and not sent.
    pub unsent_bits: usize,
}
