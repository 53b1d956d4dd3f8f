//! How a tester's words get onto a wire and back.

mod async_fifo;
#[cfg(test)]
mod async_fifo_tests;
pub mod dcu;
pub mod gpio;
mod reset_sequencer;
pub mod serdes;
#[cfg(test)]
mod tests;

use crate::error::named_choices;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Phy {
    /// A loopback in the fabric, a word in each clock.
    Internal,
    #[default]
    Gpio,
    Serdes,
}

named_choices!(Phy, "--phy", { Internal => "internal", Gpio => "gpio", Serdes => "serdes" });

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SerdesRate {
    Low,
    High,
}

named_choices!(SerdesRate, "--rate", { Low => "1.25", High => "2.5" });

impl SerdesRate {
    pub fn baud(self) -> u64 {
        if self == Self::Low { 1_250_000_000 } else { 2_500_000_000 }
    }
}
