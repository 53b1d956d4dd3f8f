//! One measurement of a line: lock, count for a while, and judge.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde::Serialize;

use super::connection::{Connection, Identity, Snapshot};
use super::statistics;
use crate::error::{Error, ParameterError};
use crate::model::prbs::Prbs;

const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// After this many line bits, every error that was injected has been counted.
const BITS_IN_FLIGHT: u64 = 200_000;

pub struct MeasurementPlan<'a> {
    /// A raw sequence in place of the link.
    pub prbs: Option<Prbs>,
    pub duration: Duration,
    pub lock_timeout: Duration,
    /// The chance that a line bit is made wrong.
    pub inject: f64,
    /// Ends the run early, with its result so far.
    pub stop: &'a AtomicBool,
}

#[derive(Debug, Serialize)]
pub struct Measurement {
    pub passed: bool,
    /// Why it did not pass.
    pub failure: Option<&'static str>,
    pub interrupted: bool,
    #[serde(flatten)]
    pub identity: Identity,
    #[serde(flatten)]
    pub counters: Snapshot,
    /// By the board's clock.
    pub seconds: f64,
    pub lock_seconds: Option<f64>,
    pub ber_before_fec: Option<f64>,
    pub ber_before_fec_bound: Option<f64>,
    pub ber: Option<f64>,
    /// With 95% confidence the rate is below this.
    pub ber_bound: Option<f64>,
}

/// The tester makes one bit of a word wrong, with a chance of this in 2^32.
fn inject_setting(ber: f64, identity: &Identity) -> Result<u32, ParameterError> {
    let symbols = (identity.width / identity.symbol_bits) as f64;
    let setting = ber * symbols * 2f64.powi(32);
    if ber == 0.0 || (1.0..=2f64.powi(32)).contains(&setting) {
        return Ok(setting.round() as u32);
    }
    let allowed = format!(
        "0, or from {:.1e} to {:.1e} for this design",
        0.5f64.powi(32) / symbols * 1.05,
        0.95 / symbols
    );
    Err(ParameterError::new("--inject", ber, allowed))
}

/// `show` is given each snapshot as it comes.
pub fn measure(
    connection: &mut Connection,
    plan: &MeasurementPlan,
    show: &dyn Fn(&Snapshot),
) -> Result<Measurement, Error> {
    let identity = connection.identify()?;
    plan.prbs.map(|prbs| identity.must_have(prbs)).transpose()?;
    let inject = inject_setting(plan.inject, &identity)?;
    connection.set_inject(0)?;
    let latest = connection.restart(plan.prbs)?;
    let mut run = Run { connection, plan, show, latest, has_locked: false };
    let failure = match run.test(inject) {
        Ok(failure) => failure,
        Err(Error::Serial { .. }) => Some("the board stopped answering"),
        Err(other) => return Err(other),
    };

    let counters = run.latest;
    let failure = failure.or(match counters {
        Snapshot { lock_losses: 1.., .. } | Snapshot { locked: false, .. } => {
            Some("the lock was lost")
        }
        Snapshot { errors_after: 1.., .. } | Snapshot { uncorrectable: 1.., .. } => {
            Some("data was lost")
        }
        Snapshot { checked_bits: 0, .. } => Some("no data was checked"),
        _ => None,
    });
    let seconds = |clocks: u64| clocks as f64 / identity.clock_hz as f64;
    let (ber_before_fec, ber_before_fec_bound) =
        statistics::rate(counters.errors_before, counters.bits).unzip();
    let (ber, ber_bound) = statistics::rate(counters.errors_after, counters.checked_bits).unzip();
    Ok(Measurement {
        passed: failure.is_none(),
        failure,
        interrupted: plan.stop.load(Ordering::Relaxed),
        seconds: seconds(counters.clocks),
        lock_seconds: run.has_locked.then(|| seconds(counters.lock_clocks)),
        identity,
        counters,
        ber_before_fec,
        ber_before_fec_bound,
        ber,
        ber_bound,
    })
}

struct Run<'a> {
    connection: &'a mut Connection,
    plan: &'a MeasurementPlan<'a>,
    show: &'a dyn Fn(&Snapshot),
    latest: Snapshot,
    has_locked: bool,
}

impl Run<'_> {
    fn test(&mut self, inject: u32) -> Result<Option<&'static str>, Error> {
        let is_settled = |now: &Snapshot| now.locked && now.checked_bits > 0;
        let is_stopped = || self.plan.stop.load(Ordering::Relaxed);
        self.poll_until(self.plan.lock_timeout, |now| is_settled(now) || is_stopped())?;
        self.has_locked = is_settled(&self.latest);
        if !self.has_locked {
            return Ok(Some("the link never locked"));
        }
        self.latest = self.connection.clear()?;
        let epoch = self.latest.epoch;
        self.connection.set_inject(inject)?;
        self.poll_until(self.plan.duration, |now| now.epoch != epoch || is_stopped())?;
        if inject != 0 {
            let end = self.connection.set_inject(0)?.bits + BITS_IN_FLIGHT;
            self.poll_until(self.plan.lock_timeout, |now| now.bits >= end || !now.locked)?;
        }
        Ok((self.latest.epoch != epoch)
            .then_some("the board restarted, or its counters were cleared"))
    }

    /// Takes at least one snapshot.
    fn poll_until(
        &mut self,
        longest: Duration,
        is_done: impl Fn(&Snapshot) -> bool,
    ) -> Result<(), Error> {
        let start = Instant::now();
        loop {
            let is_last = start.elapsed() >= longest;
            self.latest = self.connection.snapshot()?;
            (self.show)(&self.latest);
            if is_last || is_done(&self.latest) {
                return Ok(());
            }
            std::thread::sleep(POLL_INTERVAL.min(longest.saturating_sub(start.elapsed())));
        }
    }
}
