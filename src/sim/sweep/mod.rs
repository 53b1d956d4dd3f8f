//! Running a link at a range of error rates, beside what theory expects.

pub mod page;
mod plot;
mod theory;

use serde::Serialize;

use super::{Channel, Report, Settings, Traffic, line};
use crate::Error;
use crate::cores::Design;
use crate::host::on_all_cores;
use crate::links::{Line, LineLink, Protection};

const LOCK_TRIALS: usize = 8;
/// Lock is timed only where noise raises its bound by less than this.
const MOST_LOCK_STRETCH: f64 = 8.0;
/// In bounds, what one start and the mean of all exceed by chance less than once in 10,000 times.
const LONGEST_LOCK: f64 = 16.0;
const LONGEST_MEAN_LOCK: f64 = 3.0;
/// Four standard deviations, squared.
const MOST_DEVIANCE: f64 = 16.0;

/// One error rate. On a ternary line the bits are symbols.
#[derive(Serialize)]
pub struct Point {
    pub ber: f64,
    /// These four are measured, from the start of the noise.
    pub ber_before: Option<f64>,
    pub ber_after: Option<f64>,
    pub ber_after_low: Option<f64>,
    pub ber_after_high: Option<f64>,
    pub ber_after_theory: f64,
    pub codewords: u64,
    pub uncorrectable: u64,
    pub uncorrectable_theory: f64,
    pub locks: usize,
    pub lock_bits_mean: Option<f64>,
    pub lock_bits_max: Option<u64>,
    pub lock_bits_bound: f64,
    pub agrees: bool,
}

pub struct Sweep<'a> {
    design: &'a Design,
    link: &'a dyn LineLink,
    line: Line,
    protection: Option<Protection>,
    pub points: Vec<Point>,
    /// What a ternary sender put on the line.
    levels: Vec<i8>,
}

/// `count` values from the first to the last, evenly spaced on a log scale.
pub fn log_spaced([first, last]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |step| {
        (first * (last / first).powf(step as f64 / (count - 1).max(1) as f64)).min(last)
    })
}

impl<'a> Sweep<'a> {
    /// Each rate gets `settings.cycles` clocks.
    pub fn run(design: &'a Design, rates: &[f64], settings: &Settings) -> Result<Self, Error> {
        let link = design.line_link().ok_or_else(|| design.lacks_model())?;
        let (link, line) = (link.as_ref(), link.line());
        let mut sweep = Self {
            design,
            link,
            line,
            protection: link.protection(),
            points: Vec::new(),
            levels: Vec::new(),
        };
        settings.progress.set_message(format!("building for {}", settings.backend));
        let quiet =
            Settings { backend: settings.backend, seed: settings.seed, ..Settings::default() };
        let clean = sweep.carry(if line.is_ternary { 40 } else { 1 }, &quiet)?;
        if !clean.passed {
            return Err(Error::Internal(format!("{} fails on a clean line", design.arguments())));
        }
        sweep.levels = clean.levels;
        // A link that is slow to lock would otherwise have few clocks left for the noise.
        let to_lock = if clean.cycles > settings.cycles / 4 { clean.cycles } else { 0 };

        // Trial 0 of a rate counts errors, and the others time the lock.
        let trials = |ber| {
            if sweep.lock_bound(ber) < MOST_LOCK_STRETCH * line.lock_within as f64 {
                LOCK_TRIALS
            } else {
                0
            }
        };
        let jobs = Vec::from_iter(
            rates
                .iter()
                .flat_map(|&ber| (0..=trials(ber)).map(move |trial| (ber, trial)))
                .zip(1u64..),
        );
        settings.progress.set_message(format!("sweeping in {} runs", jobs.len()));
        let reports = on_all_cores(&jobs, |&((ber, trial), number)| {
            let timeout =
                Some((LONGEST_LOCK * sweep.lock_bound(ber)) as usize).filter(|_| trial > 0);
            let channel =
                Channel { ber, noise_after_lock: trial == 0, timeout, ..Channel::default() };
            let (cycles, seed) = (
                if trial == 0 { settings.cycles + to_lock } else { 0 },
                settings.seed.wrapping_mul(1000).wrapping_add(number),
            );
            let report = sweep.carry(0, &Settings { channel, cycles, seed, ..quiet.clone() });
            settings.progress.inc(1);
            report
        });
        let mut reports = reports?.into_iter();
        let point =
            |&ber: &f64| sweep.point(ber, &Vec::from_iter(reports.by_ref().take(1 + trials(ber))));
        sweep.points = rates.iter().map(point).collect();
        Ok(sweep)
    }

    fn carry(&self, frames: u64, settings: &Settings) -> Result<Report, Error> {
        line::carry(self.design, self.link, &Traffic { frames, ..Traffic::default() }, settings)
    }

    /// A search that meets an error where it needs none may have to go round again.
    fn lock_bound(&self, ber: f64) -> f64 {
        let are_sound = match self.line.sound_to_lock {
            0 => 1.0,
            codewords => (1.0 - self.theory(ber).failure).powi(codewords as i32),
        };
        let succeeds = (1.0 - ber).powf(self.line.clean_to_lock) * are_sound;
        (self.line.lock_within as f64 / succeeds).min(f64::MAX)
    }

    fn theory(&self, ber: f64) -> theory::Expectation {
        let without_fec =
            theory::Expectation { failure: 0.0, errors_after: ber * self.line.codeword() };
        self.protection.as_ref().map_or(without_fec, |protection| {
            theory::expectation(protection, self.line.codeword(), ber)
        })
    }

    fn point(&self, ber: f64, reports: &[Report]) -> Point {
        let (counts, theory) = (reports[0].line.unwrap_or_default(), self.theory(ber));
        // Errors after FEC come a codeword at a time, so it is those that are counted.
        let (events, trials, chance, trial_bits) = match self.protection {
            Some(_) => (
                counts.uncorrectable_codewords,
                counts.noisy_codewords,
                theory.failure,
                self.line.codeword(),
            ),
            None => (counts.line_errors, counts.noisy_bits, ber, 1.0),
        };
        let trials = trials.max(events);
        let errors_an_event = match events {
            0 => {
                theory.errors_after / self.line.codeword() * trial_bits
                    / chance.max(f64::MIN_POSITIVE)
            }
            _ => counts.errors_after_fec as f64 / events as f64,
        };
        let rate = |errors: f64| (trials > 0).then(|| errors / (trials as f64 * trial_bits));
        let [low, high] = theory::interval(events, trials)
            .map(|share| rate(share * trials as f64 * errors_an_event));
        let locks =
            Vec::from_iter(reports[1..].iter().filter_map(|report| report.frames?.lock_bits));
        let lock_bits_mean =
            (!locks.is_empty()).then(|| locks.iter().sum::<u64>() as f64 / locks.len() as f64);
        Point {
            ber,
            ber_before: rate(counts.errors_before_fec as f64),
            ber_after: rate(counts.errors_after_fec as f64),
            ber_after_low: low,
            ber_after_high: high,
            ber_after_theory: theory.errors_after / self.line.codeword(),
            codewords: counts.noisy_codewords,
            uncorrectable: counts.uncorrectable_codewords,
            uncorrectable_theory: theory.failure * counts.noisy_codewords as f64,
            locks: locks.len(),
            lock_bits_mean,
            lock_bits_max: locks.iter().copied().max(),
            lock_bits_bound: self.lock_bound(ber).round(),
            agrees: reports.iter().all(|report| report.mismatches == 0)
                && theory::deviance(events, trials, chance) < MOST_DEVIANCE
                && locks.len() == reports.len() - 1
                && lock_bits_mean
                    .is_none_or(|mean| mean <= LONGEST_MEAN_LOCK * self.lock_bound(ber)),
        }
    }
}
