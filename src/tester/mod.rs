//! The line tester: its hardware, the traffic that it puts through a link, and the host's end of
//! its serial protocol. `bsp` fits it to a board, and `sim` runs that as a virtual board.

mod hardware;
pub mod host_end;
mod loads;
pub mod protocol;
mod socket;

pub use hardware::{ClockRates, LEDS, Tester};
pub use loads::load_for;
