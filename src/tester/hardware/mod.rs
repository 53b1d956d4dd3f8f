//! The blocks that every tester has, whatever its link.

mod commands;
mod counters;
mod injector;
mod leds;
mod raw_sequences;
mod reporter;
mod top;
mod uart;

pub use leds::LEDS;
pub use top::{ClockRates, Tester};
