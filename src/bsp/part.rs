//! The ECP5 family.

use std::fmt;

use serde::Serialize;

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

/// The fastest clocks in MHz at grades 6, 7 and 8, which nextpnr does not check. They are from the
/// data sheet (FPGA-DS-02012), and for block RAM at 6 and 7 from Project Trellis's pulse widths.
const CLOCK_TREE_MHZ: [f64; 3] = [257.0, 303.0, 370.0];
const BLOCK_RAM_MHZ: [f64; 3] = [212.0, 254.0, 272.0];

/// What sets a design's highest clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SpeedLimit {
    /// Its slowest path, as nextpnr timed it.
    Logic,
    /// The fastest clock that the part's block RAM takes.
    BlockRam,
    /// The fastest clock that the part can distribute.
    ClockTree,
}

impl fmt::Display for SpeedLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Logic => "logic",
            Self::BlockRam => "block RAM",
            Self::ClockTree => "the clock tree",
        })
    }
}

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

    /// LFE5UM-85F of grade 8, on which figures are published.
    pub(crate) fn reference() -> Self {
        Self::default().ordinary()
    }

    /// The same device in another speed grade.
    pub(crate) fn of_grade(self, speed: usize) -> Result<Self, ParameterError> {
        Self::new(self.device, Some(speed))
    }

    /// For a 5G device the same die with the ordinary timing; any other part is itself.
    pub(crate) fn ordinary(self) -> Self {
        Self::new(&self.device.replace("5G", ""), Some(self.speed)).unwrap_or(self)
    }

    /// The lower of nextpnr's figure and the silicon's limit.
    pub(crate) fn fmax_mhz(self, routed_mhz: f64, has_block_ram: bool) -> (f64, SpeedLimit) {
        let (most_mhz, limit) = match has_block_ram {
            true => (BLOCK_RAM_MHZ[self.speed - 6], SpeedLimit::BlockRam),
            false => (CLOCK_TREE_MHZ[self.speed - 6], SpeedLimit::ClockTree),
        };
        if routed_mhz > most_mhz { (most_mhz, limit) } else { (routed_mhz, SpeedLimit::Logic) }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_figure_exceeds_the_silicon() {
        for (device, speed, clock_tree, block_ram) in [
            ("25k", 6, 257.0, 212.0),
            ("45k", 7, 303.0, 254.0),
            ("um-85k", 8, 370.0, 272.0),
            ("um5g-85k", 8, 370.0, 272.0),
        ] {
            let part = Part::new(device, Some(speed)).unwrap();
            assert_eq!(part.fmax_mhz(500.0, false), (clock_tree, SpeedLimit::ClockTree));
            assert_eq!(part.fmax_mhz(500.0, true), (block_ram, SpeedLimit::BlockRam));
            assert_eq!(part.fmax_mhz(211.5, true), (211.5, SpeedLimit::Logic));
        }
    }

    #[test]
    fn only_a_5g_device_has_another_ordinary_part() {
        let ordinary = |device| Part::new(device, None).unwrap().ordinary().to_string();
        assert_eq!(ordinary("LFE5UM5G-45F"), "LFE5UM-45F-8");
        assert_eq!(ordinary("LFE5U-12F"), "LFE5U-12F-6");
        assert_eq!(Part::reference().to_string(), "LFE5UM-85F-8");
    }
}
