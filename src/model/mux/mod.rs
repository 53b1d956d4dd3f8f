//! The tributary multiplexer: positive stuffing, a scrambler for each tributary, and fixed bits of
//! the 4B3T coder's nibble.

pub(crate) mod demultiplexer;
pub(crate) mod multiplexer;
mod slots;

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
/// x^10 + x^7 + 1, from all zeros.
pub(crate) const SCRAMBLER_TAPS: [usize; 2] = [7, 10];

/// The latest line bits of a tributary, the newest lowest.
#[derive(Clone, Copy, Default)]
struct Scrambler(u16);

impl Scrambler {
    fn key(self) -> bool {
        SCRAMBLER_TAPS.iter().fold(false, |key, tap| key != (self.0 >> (tap - 1) & 1 == 1))
    }

    fn scramble(&mut self, bit: bool) -> bool {
        let sent = bit != self.key();
        self.0 = self.0 << 1 | u16::from(sent);
        sent
    }

    fn descramble(&mut self, received: bool) -> bool {
        let bit = received != self.key();
        self.0 = self.0 << 1 | u16::from(received);
        bit
    }
}
