//! The blocks that every tester has, whatever its link.

mod commands;
mod counters;
mod raw;
mod reporter;
mod top;
mod uart;

pub use top::{Tester, Timing};
