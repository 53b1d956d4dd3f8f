//! Errors before and after FEC.

use std::collections::VecDeque;

use super::medium::Medium;
use crate::links::Line;
use crate::sim::LineCounts;

/// The channel knows each row's errors, and the receiver's counters tell what became of it. A row is
/// one codeword, or several that are interleaved.
pub struct FecMeter {
    row: f64,
    interleave: u32,
    lead_in: u64,
    counter_delay: u64,
    rows_sent: u64,
    /// The symbol with which the present row ends.
    pub row_end: u64,
    errors_so_far: u64,
    /// Rows on their way: the clock from which the counters may show each, and its errors.
    /// Those are `None` before the noise.
    in_flight: VecDeque<(u64, Option<u64>)>,
    latest_errors: Option<u64>,
    /// The receiver's frames, corrected symbols, corrected bits and uncorrectable frames.
    counters: [u32; 4],
}

impl FecMeter {
    pub fn new(line: Line) -> Option<Self> {
        Some(Self {
            row: line.row(),
            interleave: line.interleave as u32,
            lead_in: line.lead_in,
            counter_delay: line.counter_delay?,
            rows_sent: 0,
            row_end: line.lead_in + line.row().ceil() as u64,
            errors_so_far: 0,
            in_flight: VecDeque::new(),
            latest_errors: None,
            counters: [0; 4],
        })
    }

    pub fn end_row(&mut self, clock: u64, medium: &Medium) {
        let errors =
            (medium.sent > medium.noise_from).then_some(medium.errors - self.errors_so_far);
        self.in_flight.push_back((clock + self.counter_delay, errors));
        self.errors_so_far = medium.errors;
        self.rows_sent += 1;
        self.row_end = self.lead_in + ((self.rows_sent + 1) as f64 * self.row).ceil() as u64;
    }

    /// Takes the receiver's counters in every clock.
    #[inline]
    pub fn read(&mut self, clock: u64, counters: [u32; 4], counts: &mut LineCounts) {
        while let Some(&(_, errors)) = self.in_flight.front().filter(|row| row.0 <= clock) {
            self.latest_errors = errors;
            self.in_flight.pop_front();
        }
        // The receiver counts bits as it corrects them, so only whole rows are taken.
        if counters[0].wrapping_sub(self.counters[0]) < self.interleave {
            return;
        }
        let [frames, symbols, bits, failures] = std::array::from_fn(|index| {
            u64::from(counters[index].wrapping_sub(self.counters[index]))
        });
        self.counters = counters;
        counts.codewords += frames;
        counts.corrected_symbols += symbols;
        counts.corrected_bits += bits;
        counts.uncorrectable_codewords += failures;
        if let Some(errors) = self.latest_errors {
            counts.noisy_codewords += frames;
            counts.errors_before_fec += frames / u64::from(self.interleave) * errors;
            counts.errors_after_fec += match (self.interleave, failures) {
                (1, _) | (_, 0) => failures * errors,
                // The row's other codewords account for the rest.
                _ => errors.saturating_sub(bits),
            };
        }
    }
}
