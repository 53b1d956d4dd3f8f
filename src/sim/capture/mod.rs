//! Packet captures: pcap and pcapng, plain or gzipped, in and out.

mod fault;
mod foreign;
pub(super) mod gzip;
mod input;
mod link_layer;
mod pcap;
mod pcapng;
mod reader;
mod record;
mod survey;
#[cfg(test)]
mod tests;
mod time;
mod writer;

pub use input::Capture;
pub use survey::Survey;
pub use time::Timestamp;
pub use writer::{CaptureWriter, Format};

/// The limit of tcpdump and Wireshark.
const LONGEST_FRAME: usize = 262_144;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    pub time: Timestamp,
    /// From the destination address to the last byte before the check sequence.
    pub frame: Vec<u8>,
}
