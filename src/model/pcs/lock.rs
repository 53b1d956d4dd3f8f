//! Block lock and the high-BER monitor, both from the sync headers.

pub const WINDOW: usize = 64;
pub const TOO_MANY_BAD: usize = 16;
/// 125 µs at 10.3125 Gb/s.
pub const BER_WINDOW: usize = 19_531;
/// Headers that are ignored after a slip, while the gearbox carries it out.
pub const SLIP_WAIT: usize = 8;

#[derive(Default)]
pub struct BlockLock {
    pub locked: bool,
    pub high_ber: bool,
    headers_to_ignore: usize,
    window: Tally,
    ber_window: Tally,
}

#[derive(Default)]
struct Tally {
    headers: usize,
    bad: usize,
}

impl Tally {
    fn count(&mut self, is_bad: bool) {
        self.headers += 1;
        self.bad += usize::from(is_bad);
    }
}

impl BlockLock {
    /// Takes one header, and tells whether to slip a bit.
    pub fn header(&mut self, is_bad: bool) -> bool {
        self.monitor(is_bad);
        if self.headers_to_ignore > 0 {
            self.headers_to_ignore -= 1;
            return false;
        }
        self.window.count(is_bad);
        let must_slip = self.window.bad == if self.locked { TOO_MANY_BAD } else { 1 };
        if must_slip || self.window.headers == WINDOW {
            self.locked = !must_slip;
            self.headers_to_ignore = if must_slip { SLIP_WAIT } else { 0 };
            self.window = Tally::default();
        }
        must_slip
    }

    fn monitor(&mut self, is_bad: bool) {
        self.ber_window.count(is_bad);
        let is_high = self.locked && self.ber_window.bad >= TOO_MANY_BAD;
        self.high_ber |= is_high;
        if !self.locked || self.ber_window.headers == BER_WINDOW {
            self.high_ber = is_high;
            self.ber_window = Tally::default();
        }
    }
}
