//! On Unix, every thread blocks the signals and one waits for them. That one may do anything in
//! answer, as a handler may not.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{self, Command};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

pub use nix::sys::signal::Signal;
use nix::sys::signal::Signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGVTALRM};
use nix::sys::signal::{self, SigHandler, SigSet};
use nix::unistd::Pid;

const REQUESTS: [Signal; 4] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
/// What [`catch_up`] sends. Pending signals are taken lowest first, so it follows every request.
const ROLL_CALL: Signal = SIGVTALRM;

struct Watcher {
    /// The requests that linesmith was started to ignore, as by `nohup` or a script's `&`.
    ignored: Vec<Signal>,
    roll_call_replies: Mutex<Receiver<()>>,
}

static WATCHER: OnceLock<Watcher> = OnceLock::new();

/// Gives the action that the signal had.
fn set_action(signal: Signal, action: SigHandler) -> nix::Result<SigHandler> {
    // SAFETY: the action is the default or to ignore, and no earlier handler is ever called.
    unsafe { signal::signal(signal, action) }
}

/// A request goes to `answer`, unless it is Ctrl-C and `ctrl_c_flag` gives a flag for that.
pub fn watch(
    answer: fn(Signal),
    ctrl_c_flag: fn() -> Option<&'static AtomicBool>,
) -> io::Result<()> {
    let (mut watched, mut ignored) = (SigSet::from(ROLL_CALL), Vec::new());
    set_action(ROLL_CALL, SigHandler::SigDfl)?;
    // Reading an action changes it for a moment, in which no request may take effect.
    SigSet::from_iter(REQUESTS).thread_block()?;
    for request in REQUESTS {
        if let SigHandler::SigIgn = set_action(request, SigHandler::SigDfl)? {
            set_action(request, SigHandler::SigIgn)?;
            SigSet::from(request).thread_unblock()?;
            ignored.push(request);
        } else {
            watched.add(request);
        }
    }
    watched.thread_block()?;
    let (reply, replies) = mpsc::channel();
    WATCHER.get_or_init(|| Watcher { ignored, roll_call_replies: Mutex::new(replies) });
    let wait = move || {
        while let Ok(signal) = watched.wait() {
            match signal {
                ROLL_CALL => _ = reply.send(()),
                SIGINT if ctrl_c_flag().is_some() => let_through(signal),
                _ => answer(signal),
            }
        }
    };
    thread::Builder::new().spawn(wait).map(drop)
}

/// A request to the process group reaches the child too, unless linesmith ignores it or puts it off.
pub fn prepare(command: &mut Command, puts_off_requests: bool) {
    let kept_away = if puts_off_requests {
        REQUESTS.to_vec()
    } else {
        WATCHER.get().map(|watcher| watcher.ignored.clone()).unwrap_or_default()
    };
    // They are both ignored and blocked: a shell unblocks signals, and vvp sets its own handlers.
    let mask = SigSet::from_iter(kept_away.iter().copied());
    let shield = move || {
        for &request in &kept_away {
            set_action(request, SigHandler::SigIgn)?;
        }
        Ok(mask.thread_set_mask()?)
    };
    // SAFETY: `shield` makes only system calls, and neither allocates nor takes a lock.
    unsafe { command.pre_exec(shield) };
}

pub fn catch_up() {
    let Some(watcher) = WATCHER.get() else { return };
    let replies = watcher.roll_call_replies.lock().unwrap_or_else(PoisonError::into_inner);
    if signal::kill(Pid::this(), ROLL_CALL).is_ok() {
        let _ = replies.recv();
    }
}

/// With a handler, a script can see by `ps` that the measurement has begun. It replaces an
/// inherited "ignore", as SIGINT is a script's only way to end a background test with its report.
pub fn catch_ctrl_c(flag: &'static AtomicBool) -> Result<(), ctrlc::Error> {
    ctrlc::set_handler(|| flag.store(true, Ordering::Relaxed))
}

/// Has the signal do what it would have done without being blocked.
fn let_through(signal: Signal) {
    let only = SigSet::from(signal);
    let _ = signal::raise(signal);
    let _ = only.thread_unblock();
    let _ = only.thread_block();
}

/// A shell leaves its loop only if the signal itself ended the command.
pub fn end_by(signal: Signal) -> ! {
    let_through(signal);
    // The first process of a container cannot be ended in that way.
    process::exit(128 + signal as i32)
}
