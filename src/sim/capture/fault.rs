//! Why a capture cannot be sent.

use std::io::{self, ErrorKind};
use std::path::Path;

use super::LONGEST_FRAME;
use super::foreign::Foreign;
use crate::Error;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("the file is empty")]
    Empty,
    #[error("this is not a pcap or pcapng file")]
    OtherFormat,
    #[error("this is UTF-16 text, which is what `>` in Windows PowerShell makes of a capture")]
    Utf16,
    #[error("the file is compressed with {0}, and only one layer of gzip is read; unpack it first")]
    Compressed(&'static str),
    #[error("the file is truncated")]
    Truncated,
    #[error("the file is damaged: {0}")]
    Damaged(&'static str),
    #[error("the file is damaged or too large: it has {found} {what}, but the limit is {limit}")]
    OverLimit { what: &'static str, found: usize, limit: usize },
    #[error("a packet is from interface {0}, which is not described")]
    UnknownInterface(u32),
    #[error("a frame has {0} bytes, but the limit is {LONGEST_FRAME}")]
    LongFrame(usize),
    #[error("it holds no packets")]
    NoPackets,
    #[error(
        "it holds no Ethernet frames, but {0}; the link type must be Ethernet (1) or Linux cooked (113 or 276)"
    )]
    NoEthernet(Foreign),
    #[error(transparent)]
    Unreadable(io::Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::Truncated,
            ErrorKind::InvalidInput if error.raw_os_error().is_none() => {
                Self::Damaged("its gzip data is corrupt")
            }
            _ => Self::Unreadable(error),
        }
    }
}

impl Fault {
    /// For a fault that follows this many sound packets.
    pub fn into_error(self, path: &Path, packets: u64) -> Error {
        let problem = match self {
            Self::Unreadable(error) => return Error::file("read", path)(error),
            _ if packets == 0 => self.to_string(),
            _ => format!("after packet {packets}, {self}"),
        };
        Error::Capture { path: path.to_owned(), problem }
    }
}
