//! Reading a capture frame by frame, in constant memory.

use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use super::fault::Fault;
use super::gzip::{other_compression, unpacked};
use super::link_layer::Frame;
use super::pcap::{self, Pcap};
use super::pcapng::{self, Pcapng};
use super::record::Record;
use super::survey::Survey;
use super::{LONGEST_FRAME, Packet};
use crate::Error;

pub struct Reader<'a> {
    path: PathBuf,
    source: Box<dyn BufRead + 'a>,
    container: Container,
    /// Of the packets read so far.
    pub survey: Survey,
}

enum Container {
    Pcap(Pcap),
    Pcapng(Pcapng),
}

fn recognise<'a>(source: impl Read + 'a) -> Result<(Box<dyn BufRead + 'a>, Container), Fault> {
    let (magic, mut source) = unpacked(source)?;
    if pcapng::opens_section(&magic) {
        return Ok((source, Container::Pcapng(Pcapng::new())));
    }
    if let Some(order) = pcap::byte_order(&magic) {
        let file = Pcap::open(&mut source, order)?;
        return Ok((source, Container::Pcap(file)));
    }
    Err(match (magic.as_slice(), other_compression(&magic)) {
        (_, Some(name)) => Fault::Compressed(name),
        ([], _) => Fault::Empty,
        ([0xff, 0xfe, ..], _) => Fault::Utf16,
        _ => Fault::OtherFormat,
    })
}

impl<'a> Reader<'a> {
    /// `path` names the source in messages.
    pub fn open(source: impl Read + 'a, path: &Path) -> Result<Self, Error> {
        let (source, container) = recognise(source).map_err(|fault| fault.into_error(path, 0))?;
        Ok(Self { path: path.to_owned(), source, container, survey: Survey::default() })
    }

    fn next_record(&mut self) -> Result<Option<Record>, Fault> {
        match &mut self.container {
            Container::Pcap(file) => file.next_record(&mut self.source),
            Container::Pcapng(section) => section.next_record(&mut self.source),
        }
    }

    fn next_packet(&mut self) -> Result<Option<Packet>, Fault> {
        while let Some(record) = self.next_record()? {
            let (time, resolution) = (record.time, record.resolution);
            match Frame::of(record) {
                Ok(frame) if frame.bytes.len() > LONGEST_FRAME => {
                    return Err(Fault::LongFrame(frame.bytes.len()));
                }
                Ok(frame) => {
                    self.survey.add(&frame, time, resolution);
                    return Ok(Some(Packet { time, frame: frame.bytes }));
                }
                Err(foreign) => self.survey.skip(foreign),
            }
        }
        Ok(None)
    }
}

impl Iterator for Reader<'_> {
    type Item = Result<Packet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let packet = self.next_packet();
        packet.map_err(|fault| fault.into_error(&self.path, self.survey.packets())).transpose()
    }
}
