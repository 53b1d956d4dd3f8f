//! Packet captures: pcap and pcapng in, pcap out.

mod reader;
#[cfg(test)]
mod tests;
mod writer;

use std::time::Duration;

pub use reader::CaptureReader;
pub use writer::CaptureWriter;

/// The limit of tcpdump and Wireshark.
const LONGEST_FRAME: usize = 262_144;
const ETHERNET: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    /// Since 1970.
    pub time: Duration,
    /// Its source counts time more finely than in microseconds.
    pub has_nanoseconds: bool,
    pub frame: Vec<u8>,
}
