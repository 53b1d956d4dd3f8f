//! A capture is read twice: to its end before the simulation, so that a fault costs no time and
//! leaves no output, and then frame by frame.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::reader::Reader;
use super::survey::Survey;
use crate::Error;
use crate::host::Input;

const MOST_SPOOLED_GIB: u64 = 16;

/// A capture that is sound to its end and holds a frame.
pub struct Capture {
    pub survey: Survey,
    pub packets: Reader<'static>,
}

impl Capture {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let Input { file: mut source, name: path, is_seekable } = Input::open("--pcap", path)?;
        let unreadable = |error| Error::file("read", path)(error);
        let (survey, mut file, start);
        if is_seekable {
            start = source.stream_position().map_err(unreadable)?;
            survey = read_through(&source, path)?;
            file = source;
        } else {
            let folder = std::env::temp_dir();
            // It has no name, so nothing is left of it however the program ends.
            file =
                tempfile::tempfile_in(&folder).map_err(Error::file("create a file in", &folder))?;
            start = 0;
            let spool = Spool { source, copy: &file, room: MOST_SPOOLED_GIB << 30 };
            survey = read_through(spool, path)?;
        }
        // A file may still be growing, and only what was checked is sent.
        let end = file.stream_position().map_err(unreadable)?;
        file.seek(SeekFrom::Start(start)).map_err(unreadable)?;
        Ok(Self { survey, packets: Reader::open(file.take(end - start), path)? })
    }
}

fn read_through(source: impl Read, path: &Path) -> Result<Survey, Error> {
    let mut reader = Reader::open(source, path)?;
    reader.try_for_each(|packet| packet.map(drop))?;
    reader.survey.require_frames().map_err(|fault| fault.into_error(path, 0))?;
    Ok(reader.survey)
}

/// Keeps a copy of what is read from a pipe.
struct Spool<R, W> {
    source: R,
    copy: W,
    room: u64,
}

impl<R: Read, W: Write> Read for Spool<R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        self.room = self.room.checked_sub(length as u64).ok_or_else(|| {
            io::Error::other(format!(
                "a pipe may bring {MOST_SPOOLED_GIB} GiB; give a file instead"
            ))
        })?;
        self.copy.write_all(&buffer[..length]).map_err(|error| {
            io::Error::other(format!("its copy in {:?} failed: {error}", std::env::temp_dir()))
        })?;
        Ok(length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_pipe_is_refused_at_the_limit() {
        let mut spool = Spool { source: io::repeat(7), copy: Vec::new(), room: 100 };
        spool.read_exact(&mut [0; 100]).unwrap();
        assert!(spool.read_exact(&mut [0]).unwrap_err().to_string().contains("16 GiB"));
        assert_eq!(spool.copy, [7; 100]);
    }
}
