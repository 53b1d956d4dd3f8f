//! Sharing jobs among the processor's cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::{iter, panic, thread};

/// The results in the order of the jobs, or the first job's error. No job starts after an error.
pub fn on_all_cores<J: Sync, R: Send, E: Send>(
    jobs: &[J],
    work: impl Fn(&J) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let next = AtomicUsize::new(0);
    let take_job = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let result = work(jobs.get(index)?);
        if result.is_err() {
            next.fetch_max(jobs.len(), Ordering::Relaxed);
        }
        Some((index, result))
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut results: Vec<_> = thread::scope(|scope| {
        let worker = || Vec::from_iter(iter::from_fn(take_job));
        let workers = Vec::from_iter((0..cores.min(jobs.len())).map(|_| scope.spawn(worker)));
        let joined = workers.into_iter().map(|worker| worker.join());
        joined.flat_map(|done| done.unwrap_or_else(|cause| panic::resume_unwind(cause))).collect()
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_the_order_of_their_jobs() {
        let jobs = Vec::from_iter(0..1000);
        let doubled = on_all_cores(&jobs, |job| Ok::<_, ()>(2 * job));
        assert_eq!(doubled, Ok(Vec::from_iter((0..2000).step_by(2))));
    }

    #[test]
    fn an_error_ends_the_work() {
        let (jobs, started) = (Vec::from_iter(0..100_000), AtomicUsize::new(0));
        let fail = |&job: &usize| {
            started.fetch_add(1, Ordering::Relaxed);
            Err::<(), _>(job)
        };
        assert_eq!(on_all_cores(&jobs, fail), Err(0));
        assert!(started.into_inner() <= thread::available_parallelism().unwrap().get());
    }
}
