//! The tributary multiplexer: positive stuffing, a scrambler for each tributary, and fixed bits of
//! the 4B3T coder's nibble.

pub(crate) mod demultiplexer;
pub(crate) mod multiplexer;
mod slots;
#[cfg(test)]
pub(crate) mod tests;

pub use slots::Slots;

pub(crate) const ROW_BITS: usize = 47;
pub(crate) const FRAME_BITS: usize = 6 * ROW_BITS;
/// The places of the overhead bits in a frame.
pub(crate) const F1: usize = 0;
pub(crate) const F2: usize = 2 * ROW_BITS;
const D: [usize; 3] = [ROW_BITS, 3 * ROW_BITS, 5 * ROW_BITS];
const X: usize = 4 * ROW_BITS;
const STUFFING: usize = D[2] + 1;
/// A tributary's nominal rate over its stuffed rate, as 1.544 is to 1.580.
pub(crate) const NOMINAL_SHARE: f64 = 1544.0 / 1580.0;
/// x^10 + x^7 + 1.
pub(crate) const SCRAMBLER_TAPS: [usize; 2] = [7, 10];

/// What is done to each tributary before it takes its turns.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    /// Without stuffing there is no frame.
    pub is_stuffed: bool,
    pub is_scrambled: bool,
}

impl Format {
    /// With no frame and no scramblers, steady data can look right at a false word boundary.
    pub fn is_bare(self) -> bool {
        !self.is_stuffed && !self.is_scrambled
    }

    /// The line bits before a tributary's first, the newest lowest. Scramblers that start alike
    /// stay alike on like data, and with no frame such a line can hide its word boundary.
    pub fn scrambler_start(self, tributary: usize) -> u16 {
        if self.is_scrambled && !self.is_stuffed { 0x4b * tributary as u16 } else { 0 }
    }

    /// A tributary's bit is the sum of its line bit and those so many before it.
    fn taps(self) -> &'static [usize] {
        if self.is_scrambled { &SCRAMBLER_TAPS } else { &[] }
    }
}

#[derive(Clone, Copy, Default)]
struct Scrambler {
    taps: &'static [usize],
    /// The latest line bits of a tributary, the newest lowest.
    line: u16,
}

impl Scrambler {
    fn new(format: Format) -> Self {
        Self { taps: format.taps(), line: 0 }
    }

    fn key(self) -> bool {
        self.taps.iter().fold(false, |key, tap| key != (self.line >> (tap - 1) & 1 == 1))
    }

    fn scramble(&mut self, bit: bool) -> bool {
        let sent = bit != self.key();
        self.line = self.line << 1 | u16::from(sent);
        sent
    }

    fn descramble(&mut self, received: bool) -> bool {
        let bit = received != self.key();
        self.line = self.line << 1 | u16::from(received);
        bit
    }
}
