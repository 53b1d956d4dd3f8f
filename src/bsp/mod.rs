//! Lattice ECP5 support, in place of the unpublished `rust-hdl-bsp-ecp5`.

use std::fmt;

use crate::error::{ParameterError, in_range, one_of};

/// Each device as Lattice names it, and as nextpnr does.
const DEVICES: [(&str, &str); 10] = [
    ("LFE5U-12F", "12k"),
    ("LFE5U-25F", "25k"),
    ("LFE5U-45F", "45k"),
    ("LFE5U-85F", "85k"),
    ("LFE5UM-25F", "um-25k"),
    ("LFE5UM-45F", "um-45k"),
    ("LFE5UM-85F", "um-85k"),
    ("LFE5UM5G-25F", "um5g-25k"),
    ("LFE5UM5G-45F", "um5g-45k"),
    ("LFE5UM5G-85F", "um5g-85k"),
];

/// An ECP5 device and its speed grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    device: &'static str,
    nextpnr_name: &'static str,
    speed: usize,
}

impl Part {
    /// `device` is a name such as `LFE5U-25F`, or nextpnr's for it, `25k`. The speed grade is 6,
    /// 7 or 8, and by default the slowest; the 5G devices come in grade 8 only.
    pub fn new(device: &str, speed: Option<usize>) -> Result<Self, ParameterError> {
        let by_short_name =
            DEVICES.iter().find(|known| known.1.eq_ignore_ascii_case(device.trim()));
        let device = one_of(
            "--part",
            by_short_name.map_or(device, |known| known.0),
            &DEVICES.map(|known| known.0),
        )?;
        let nextpnr_name =
            DEVICES.iter().find(|known| known.0 == device).map_or("", |known| known.1);
        let slowest = if device.contains("5G") { 8 } else { 6 };
        Ok(Self {
            device,
            nextpnr_name,
            speed: in_range("--speed", speed.unwrap_or(slowest), slowest..=8)?,
        })
    }

    pub(crate) fn nextpnr_arguments(self, package: &str) -> Vec<String> {
        let device = format!("--{}", self.nextpnr_name);
        [&device, "--package", package, "--speed", &self.speed.to_string()].map(String::from).into()
    }
}

/// The largest and fastest: LFE5UM5G-85F, grade 8.
impl Default for Part {
    fn default() -> Self {
        let (device, nextpnr_name) = DEVICES[DEVICES.len() - 1];
        Self { device, nextpnr_name, speed: 8 }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-{}", self.device, self.speed)
    }
}
