//! Board files. `docs/boards.md` lists their keys.

mod built_in;
mod file;
mod revision;
#[cfg(test)]
mod tests;
mod values;

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

pub use built_in::BUILT_IN;
pub use values::{Ball, IoType, Level, Name, Note};

use super::Part;

pub type Pin = Spanned<Ball>;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Board {
    format: Option<Spanned<u32>>,
    pub name: Name,
    pub fpga: Fpga,
    /// For each PCB revision, the pins to drive high in place of `pull_up`.
    #[serde(default)]
    revisions: BTreeMap<String, Vec<Pin>>,
    /// Which boards the chosen revision is for.
    #[serde(skip)]
    pub revision_note: Option<String>,
    pub clock: Clock,
    pub button: Option<Button>,
    pub leds: Option<Leds>,
    pub uart: Uart,
    pub gpio: Option<Gpio>,
    pub serdes: Option<Serdes>,
    #[serde(default)]
    pub loader: Loader,
    #[serde(skip)]
    pub part: Part,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Fpga {
    device: Spanned<String>,
    pub package: values::Package,
    speed: Option<Spanned<usize>>,
    #[serde(default)]
    pub sysconfig: Vec<values::Setting>,
    /// The clock with which it reads its flash.
    pub config_mhz: Option<Spanned<f64>>,
    #[serde(default)]
    pub drive_high: Vec<Pin>,
    #[serde(default)]
    pub pull_up: Vec<Pin>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clock {
    pub pin: Pin,
    pub mhz: Spanned<f64>,
    #[serde(default)]
    pub io: IoType,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Button {
    pub pin: Pin,
    pub pressed: Level,
    #[serde(default)]
    pub io: IoType,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Leds {
    pub pins: Spanned<Vec<Pin>>,
    pub lit: Level,
    #[serde(default)]
    pub io: IoType,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Uart {
    pub tx: Pin,
    pub rx: Pin,
    #[serde(default)]
    pub io: IoType,
    pub note: Option<Note>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gpio {
    #[serde(rename = "out")]
    pub outputs: Spanned<Vec<Pin>>,
    #[serde(rename = "in")]
    pub inputs: Spanned<Vec<Pin>>,
    #[serde(default)]
    pub out_labels: Vec<Note>,
    #[serde(default)]
    pub in_labels: Vec<Note>,
    #[serde(default)]
    pub io: IoType,
    pub note: Option<Note>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Serdes {
    pub dcu: Spanned<usize>,
    pub channel: Spanned<usize>,
    /// That of the DCU's own reference input. Without it the PLL makes the reference.
    pub reference_mhz: Option<Spanned<f64>>,
    /// Switches on the reference input's 100-ohm termination.
    #[serde(default)]
    pub terminate_reference: bool,
    pub wiring: Option<Note>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Loader {
    pub board: Option<Name>,
    pub cable: Option<Name>,
    #[serde(default)]
    pub flash_only: bool,
    #[serde(default)]
    pub unprotect_flash: bool,
    pub note: Option<Note>,
}

impl Board {
    pub fn clock_hz(&self) -> u64 {
        (self.clock.mhz.get_ref() * 1e6).round() as u64
    }

    pub fn led_pins(&self) -> &[Pin] {
        self.leds.as_ref().map_or(&[], |leds| leds.pins.get_ref())
    }
}
