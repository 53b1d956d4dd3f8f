//! The ECP5 family.

use std::fmt;

use crate::error::{ParameterError, in_range, one_of};

/// Each device as Lattice names it, as nextpnr does, and its JTAG ID.
const DEVICES: [(&str, &str, u32); 10] = [
    ("LFE5U-12F", "12k", 0x2111_1043),
    ("LFE5U-25F", "25k", 0x4111_1043),
    ("LFE5U-45F", "45k", 0x4111_2043),
    ("LFE5U-85F", "85k", 0x4111_3043),
    ("LFE5UM-25F", "um-25k", 0x0111_1043),
    ("LFE5UM-45F", "um-45k", 0x0111_2043),
    ("LFE5UM-85F", "um-85k", 0x0111_3043),
    ("LFE5UM5G-25F", "um5g-25k", 0x8111_1043),
    ("LFE5UM5G-45F", "um5g-45k", 0x8111_2043),
    ("LFE5UM5G-85F", "um5g-85k", 0x8111_3043),
];

/// An ECP5 device and its speed grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    device: &'static str,
    nextpnr_name: &'static str,
    id_code: u32,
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
        let (_, nextpnr_name, id_code) =
            DEVICES.into_iter().find(|known| known.0 == device).unwrap_or_default();
        let slowest = if device.contains("5G") { 8 } else { 6 };
        Ok(Self {
            device,
            nextpnr_name,
            id_code,
            speed: in_range("--speed", speed.unwrap_or(slowest), slowest..=8)?,
        })
    }

    pub(crate) fn device(self) -> &'static str {
        self.device
    }

    pub(crate) fn id_code(self) -> u32 {
        self.id_code
    }

    pub(crate) fn device_with_id(id_code: u32) -> Option<&'static str> {
        DEVICES.iter().find(|known| known.2 == id_code).map(|known| known.0)
    }

    /// Picks the figure of a 12F, 25F, 45F or 85F.
    fn by_size<T: Copy>(self, figures: [T; 4]) -> T {
        figures
            [["12F", "25F", "45F"].iter().position(|size| self.device.ends_with(size)).unwrap_or(3)]
    }

    pub(crate) fn luts(self) -> u64 {
        self.by_size([12_144, 24_288, 43_848, 83_640])
    }

    pub(crate) fn block_rams(self) -> u64 {
        self.by_size([32, 56, 108, 208])
    }

    /// Each has two SERDES channels.
    pub(crate) fn dcus(self) -> usize {
        if self.device.starts_with("LFE5UM") { self.by_size([0, 1, 2, 2]) } else { 0 }
    }

    pub(crate) fn nextpnr_arguments(self, package: &str) -> Vec<String> {
        let device = format!("--{}", self.nextpnr_name);
        [&device, "--package", package, "--speed", &self.speed.to_string()].map(String::from).into()
    }
}

/// The largest and fastest: LFE5UM5G-85F, grade 8.
impl Default for Part {
    fn default() -> Self {
        let (device, nextpnr_name, id_code) = DEVICES[DEVICES.len() - 1];
        Self { device, nextpnr_name, id_code, speed: 8 }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}-{}", self.device, self.speed)
    }
}
