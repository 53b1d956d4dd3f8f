//! Judging one tributary as it leaves a demultiplexer.

use crate::sim::TributaryCounts;

/// More bits than can be between the two ends.
const KEPT: usize = 256;
/// More wrong bits than this among 64 mean that the stream has moved.
const MOST_ERRORS_IN_PLACE: u32 = 20;

pub struct Sink {
    pub counts: TributaryCounts,
    /// Since this was last cleared, a bit was wrong or missing.
    pub is_damaged: bool,
    /// By the number of a sent bit, the 64 that end with it.
    windows: Vec<u64>,
    sent: u64,
    /// The number of the sent bit that is due, once it is known.
    due: Option<u64>,
    received: u64,
    recent_errors: u64,
    /// The least and the most that an edge was behind an even clock, in bits.
    lateness: Option<(f64, f64)>,
}

impl Sink {
    pub fn new(ppm: f64) -> Self {
        Self {
            counts: TributaryCounts { ppm, ..TributaryCounts::default() },
            is_damaged: false,
            windows: vec![0; KEPT],
            sent: 0,
            due: None,
            received: 0,
            recent_errors: 0,
            lateness: None,
        }
    }

    fn window(&self, number: u64) -> u64 {
        self.windows[number as usize % KEPT]
    }

    pub fn sent(&mut self, bit: bool) {
        self.windows[(self.sent + 1) as usize % KEPT] =
            self.window(self.sent) << 1 | u64::from(bit);
        self.sent += 1;
    }

    /// `time` is in bits at the tributary's own rate; `bit` is `None` while the output is not live.
    pub fn received(&mut self, bit: Option<bool>, time: f64) {
        self.received = self.received << 1 | u64::from(bit != Some(false));
        let Some(due) = self.due else {
            self.is_damaged = true;
            let mut recent = self.sent.saturating_sub(KEPT as u64 - 1).max(64)..=self.sent;
            self.due = recent
                .find(|&number| self.window(number) == self.received)
                .map(|number| number + 1);
            return;
        };
        let is_wrong = (self.received ^ self.window(due)) & 1 == 1;
        self.recent_errors = self.recent_errors << 1 | u64::from(is_wrong);
        self.is_damaged |= is_wrong;
        self.counts.bits += 1;
        self.counts.bit_errors += u64::from(is_wrong);
        self.due = Some(due + 1);
        let late = time - due as f64;
        self.lateness = Some(
            self.lateness.map_or((late, late), |(least, most)| (least.min(late), most.max(late))),
        );
        if bit.is_none() || self.recent_errors.count_ones() > MOST_ERRORS_IN_PLACE {
            self.counts.slips += 1;
            (self.due, self.recent_errors, self.lateness, self.is_damaged) = (None, 0, None, true);
        }
    }

    pub fn restart_jitter(&mut self) {
        self.lateness = None;
    }

    pub fn jitter(&self) -> Option<f64> {
        self.lateness.map(|(least, most)| most - least)
    }
}
