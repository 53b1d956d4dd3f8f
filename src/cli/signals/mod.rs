//! What Ctrl-C and the other requests to stop do. Only the command line answers them: a program
//! that uses the library keeps its signals to itself.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[cfg(unix)]
use unix as system;
#[cfg(windows)]
use windows as system;

use super::output::complain;
use crate::Error;
use crate::host::{Supervisor, clear_away, supervise_children};

/// `timeout` and a closing terminal send one request twice: to the process and to its group.
const SAME_REQUEST_WITHIN: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
enum Work {
    Stoppable,
    /// Ctrl-C only sets this flag.
    Measuring(&'static AtomicBool),
    WritingFlash,
    FinishingFlash {
        request: system::Signal,
        since: Instant,
    },
}

fn work() -> MutexGuard<'static, Work> {
    static WORK: Mutex<Work> = Mutex::new(Work::Stoppable);
    WORK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// To be called before any thread is started.
pub fn watch() -> Result<(), Error> {
    system::watch(answer, ctrl_c_flag).map_err(failure)?;
    supervise_children(Supervisor { prepare, catch_up: system::catch_up });
    Ok(())
}

/// For the rest of the command, Ctrl-C sets `flag` and stops nothing.
pub fn divert_ctrl_c(flag: &'static AtomicBool) -> Result<(), Error> {
    let mut work = work();
    #[cfg(unix)]
    unix::catch_ctrl_c(flag).map_err(failure)?;
    *work = Work::Measuring(flag);
    Ok(())
}

/// A board does not start from half a bitstream. So for the rest of the command, a first request
/// to stop is put off until [`obey_late_request`].
pub fn protect_flash() {
    *work() = Work::WritingFlash;
}

pub fn obey_late_request() {
    if let Work::FinishingFlash { request, .. } = *work() {
        stop(request);
    }
}

fn prepare(command: &mut Command) {
    let puts_off_requests = matches!(*work(), Work::WritingFlash | Work::FinishingFlash { .. });
    system::prepare(command, puts_off_requests);
}

fn ctrl_c_flag() -> Option<&'static AtomicBool> {
    if let Work::Measuring(flag) = *work() { Some(flag) } else { None }
}

fn answer(request: system::Signal) {
    let mut work = work();
    match *work {
        Work::Stoppable | Work::Measuring(_) => stop(request),
        Work::WritingFlash => {
            *work = Work::FinishingFlash { request, since: Instant::now() };
            complain("finishing the write to the flash first; press Ctrl-C again to break it off");
        }
        Work::FinishingFlash { since, .. } if since.elapsed() < SAME_REQUEST_WITHIN => {}
        Work::FinishingFlash { .. } => {
            complain("the flash may hold only a part of the bitstream; write it again");
            stop(request)
        }
    }
}

fn stop(request: system::Signal) -> ! {
    clear_away();
    system::end_by(request)
}

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::Internal(format!("signals cannot be watched: {cause}"))
}
