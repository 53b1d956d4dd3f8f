//! Reading a capture packet by packet, in constant memory.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use pcap_parser::traits::PcapReaderIterator;
use pcap_parser::{Block, Linktype, PcapBlockOwned, PcapError, create_reader};

use super::{ETHERNET, LONGEST_FRAME, Packet};
use crate::Error;

/// The longest record or pcapng block.
const BUFFER_BYTES: usize = 1 << 22;
const OBSOLETE_PACKET_BLOCK: u32 = 2;
const MICROSECONDS: u128 = 1_000_000;
const NANOSECONDS: u128 = 1_000_000_000;

pub struct CaptureReader {
    path: PathBuf,
    blocks: Box<dyn PcapReaderIterator>,
    section: Section,
}

struct Interface {
    link_type: u32,
    longest_kept: usize,
    ticks_a_second: u128,
    offset_seconds: i64,
}

#[derive(Default)]
struct Section {
    interfaces: Vec<Interface>,
    /// In the whole file so far.
    packets: u64,
}

impl CaptureReader {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut file = File::open(path).map_err(Error::file("read", path))?;
        // A pipe may give less than a header in one read, and the parser reads only once.
        let mut start = Vec::new();
        (&mut file)
            .take(BUFFER_BYTES as u64)
            .read_to_end(&mut start)
            .map_err(Error::file("read", path))?;
        let problem = match start.as_slice() {
            [] => "the file is empty",
            [0x1f, 0x8b, ..] => "the file is compressed; unpack it with gunzip first",
            [0x0a, 0x0d, 0x0d, 0x0a, ..] | [0xa1, 0xb2, ..] | [_, _, 0xb2, 0xa1, ..] => {
                "the file is truncated or damaged in its header"
            }
            _ => "this is not a pcap or pcapng file",
        };
        let blocks = create_reader(BUFFER_BYTES, Cursor::new(start).chain(file))
            .map_err(|_| Error::Capture { path: path.to_owned(), problem: problem.to_owned() })?;
        Ok(Self { path: path.to_owned(), blocks, section: Section::default() })
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, String> {
        loop {
            let after = self.section.packets;
            match self.blocks.next() {
                Ok((length, block)) => {
                    let packet = self.section.read(&block)?;
                    self.blocks.consume(length);
                    if packet.is_some() {
                        return Ok(packet);
                    }
                }
                Err(PcapError::Eof) if after == 0 => return Err("it holds no packets".to_owned()),
                Err(PcapError::Eof) => return Ok(None),
                Err(PcapError::Incomplete(_)) => {
                    self.blocks
                        .refill()
                        .map_err(|_| format!("reading failed after packet {after}"))?;
                }
                Err(PcapError::UnexpectedEof) => {
                    return Err(format!(
                        "the file is truncated: it ends inside the record after packet {after}"
                    ));
                }
                Err(PcapError::BufferTooSmall) => {
                    return Err(format!(
                        "the record after packet {after} is damaged or too long; a frame may have {LONGEST_FRAME} bytes"
                    ));
                }
                Err(_) => return Err(format!("the record after packet {after} is damaged")),
            }
        }
    }
}

impl Iterator for CaptureReader {
    type Item = Result<Packet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_packet()
            .map_err(|problem| Error::Capture { path: self.path.clone(), problem })
            .transpose()
    }
}

impl Section {
    fn read(&mut self, block: &PcapBlockOwned) -> Result<Option<Packet>, String> {
        match block {
            PcapBlockOwned::LegacyHeader(header) => {
                // The upper bits describe a check sequence, which is carried like any other bytes.
                let link_type = header.network.0 as u32 & 0xffff;
                require_ethernet(link_type)?;
                let ticks_a_second =
                    if header.is_nanosecond_precision() { NANOSECONDS } else { MICROSECONDS };
                self.interfaces.push(Interface {
                    link_type,
                    longest_kept: usize::MAX,
                    ticks_a_second,
                    offset_seconds: 0,
                });
            }
            PcapBlockOwned::Legacy(record) => {
                let ticks = u128::from(record.ts_sec) * self.interface(0)?.ticks_a_second
                    + u128::from(record.ts_usec);
                return self.packet(0, ticks, record.data, record.origlen).map(Some);
            }
            PcapBlockOwned::NG(Block::SectionHeader(_)) => self.interfaces.clear(),
            PcapBlockOwned::NG(Block::InterfaceDescription(description)) => {
                let base: u128 = if description.if_tsresol < 0x80 { 10 } else { 2 };
                self.interfaces.push(Interface {
                    link_type: description.linktype.0 as u32,
                    longest_kept: if description.snaplen == 0 {
                        usize::MAX
                    } else {
                        description.snaplen as usize
                    },
                    ticks_a_second: base.saturating_pow(u32::from(description.if_tsresol & 0x7f)),
                    offset_seconds: description.if_tsoffset,
                });
            }
            PcapBlockOwned::NG(Block::EnhancedPacket(record)) => {
                let ticks = u128::from(record.ts_high) << 32 | u128::from(record.ts_low);
                let kept = &record.data[..record.data.len().min(record.caplen as usize)];
                return self.packet(record.if_id, ticks, kept, record.origlen).map(Some);
            }
            PcapBlockOwned::NG(Block::SimplePacket(record)) => {
                let length = record
                    .data
                    .len()
                    .min(record.origlen as usize)
                    .min(self.interface(0)?.longest_kept);
                return self.packet(0, 0, &record.data[..length], record.origlen).map(Some);
            }
            PcapBlockOwned::NG(Block::Unknown(unknown))
                if [unknown.block_type, unknown.block_type.swap_bytes()]
                    .contains(&OBSOLETE_PACKET_BLOCK) =>
            {
                return Err("it has obsolete packet blocks; save it again with editcap".to_owned());
            }
            PcapBlockOwned::NG(_) => {}
        }
        Ok(None)
    }

    fn interface(&self, number: u32) -> Result<&Interface, String> {
        let missing = || {
            format!(
                "packet {} is from interface {number}, which is not described",
                self.packets + 1
            )
        };
        self.interfaces.get(number as usize).ok_or_else(missing)
    }

    fn packet(
        &mut self,
        interface: u32,
        ticks: u128,
        kept: &[u8],
        length: u32,
    ) -> Result<Packet, String> {
        let Interface { link_type, ticks_a_second, offset_seconds, .. } =
            *self.interface(interface)?;
        self.packets += 1;
        let (number, bytes) = (self.packets, kept.len());
        require_ethernet(link_type).map_err(|problem| format!("packet {number}: {problem}"))?;
        if bytes < length as usize {
            return Err(format!(
                "packet {number} is cut off: {bytes} of its {length} bytes were captured; \
                 capture again with a larger snapshot length (tcpdump -s 0)"
            ));
        }
        if bytes > LONGEST_FRAME {
            return Err(format!(
                "packet {number} has {bytes} bytes, but the limit is {LONGEST_FRAME}"
            ));
        }
        let seconds = ((ticks / ticks_a_second) as u64).saturating_add_signed(offset_seconds);
        let time =
            Duration::new(seconds, (ticks % ticks_a_second * NANOSECONDS / ticks_a_second) as u32);
        Ok(Packet { time, has_nanoseconds: ticks_a_second > MICROSECONDS, frame: kept.to_vec() })
    }
}

fn require_ethernet(link_type: u32) -> Result<(), String> {
    if link_type == ETHERNET {
        return Ok(());
    }
    Err(format!(
        "the link type is {link_type} ({}), but it must be Ethernet (1)",
        Linktype(link_type as i32)
    ))
}
