//! On Windows, Ctrl-C and Ctrl-Break come to one handler. Only Ctrl-C can be kept from the tools:
//! Ctrl-Break ends them at once, even in a write to the flash.

use std::os::windows::process::CommandExt;
use std::process::{self, Command};
use std::sync::atomic::{AtomicBool, Ordering};

const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;
/// Ctrl-C does not reach a process that is started with this flag.
const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

#[derive(Clone, Copy)]
pub struct Signal;

/// A request goes to `answer`, unless it is Ctrl-C and `ctrl_c_flag` gives a flag for that.
pub fn watch(
    answer: fn(Signal),
    ctrl_c_flag: fn() -> Option<&'static AtomicBool>,
) -> Result<(), ctrlc::Error> {
    let on_ctrl_c = move || match ctrl_c_flag() {
        Some(flag) => flag.store(true, Ordering::Relaxed),
        None => answer(Signal),
    };
    ctrlc::set_handler(on_ctrl_c)
}

pub fn prepare(command: &mut Command, _puts_off_requests: bool) {
    command.creation_flags(CREATE_NEW_PROCESS_GROUP);
}

/// Ctrl-C ends no child before it is answered.
pub fn catch_up() {}

pub fn end_by(_: Signal) -> ! {
    process::exit(STATUS_CONTROL_C_EXIT.cast_signed())
}
