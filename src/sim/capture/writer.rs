//! Writing frames as a pcap file.

use std::path::Path;

use super::{ETHERNET, LONGEST_FRAME, Packet};
use crate::Error;
use crate::host::StagedFile;

const MICROSECOND_MAGIC: u32 = 0xa1b2_c3d4;
const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const VERSION_2_4: u32 = 0x0004_0002;

pub struct CaptureWriter {
    file: StagedFile,
    /// Known once the header is written, which the first packet decides.
    has_nanoseconds: Option<bool>,
}

impl CaptureWriter {
    pub fn create(path: &Path) -> Result<Self, Error> {
        Ok(Self { file: StagedFile::create(path)?, has_nanoseconds: None })
    }

    pub fn write(&mut self, packet: &Packet) -> Result<(), Error> {
        let fraction = match self.begin(packet.has_nanoseconds)? {
            true => packet.time.subsec_nanos(),
            false => packet.time.subsec_micros(),
        };
        let length = packet.frame.len() as u32;
        self.numbers(&[packet.time.as_secs() as u32, fraction, length, length])?;
        self.file.write(&packet.frame)
    }

    pub fn commit(mut self) -> Result<(), Error> {
        self.begin(false)?;
        self.file.commit()
    }

    /// Writes the header if there is none, and tells whether the file counts nanoseconds.
    fn begin(&mut self, has_nanoseconds: bool) -> Result<bool, Error> {
        if self.has_nanoseconds.is_none() {
            let magic = if has_nanoseconds { NANOSECOND_MAGIC } else { MICROSECOND_MAGIC };
            self.numbers(&[magic, VERSION_2_4, 0, 0, LONGEST_FRAME as u32, ETHERNET])?;
        }
        Ok(*self.has_nanoseconds.get_or_insert(has_nanoseconds))
    }

    fn numbers(&mut self, numbers: &[u32]) -> Result<(), Error> {
        numbers.iter().try_for_each(|number| self.file.write(&number.to_le_bytes()))
    }
}
