//! The words that come out of a core, as a file for `$readmemh`, and a count of their side-band.

use std::io::Write;
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::word_reader::LAST;
use crate::Error;
use crate::hdl::Word;
use crate::host::StagedFile;

/// A side-band output that was not always zero.
#[derive(Serialize)]
pub struct Raised {
    pub port: &'static str,
    /// With how many words.
    pub words: u64,
    /// The first of them, counted from 0.
    pub first_word: u64,
}

pub struct WordWriter {
    file: Option<StagedFile>,
    gzip: Option<GzEncoder<Vec<u8>>>,
    words: u64,
    raised: Vec<Raised>,
}

impl WordWriter {
    /// Without a `path` it only counts. A name that ends in `.gz` asks for gzip.
    pub fn create(path: Option<&Path>) -> Result<Self, Error> {
        let is_gzipped =
            path.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("gz"));
        Ok(Self {
            file: path.map(StagedFile::create).transpose()?,
            gzip: is_gzipped.then(|| GzEncoder::new(Vec::new(), Compression::default())),
            words: 0,
            raised: Vec::new(),
        })
    }

    /// `raised` names the side-band outputs that are not zero with it.
    pub fn word(
        &mut self,
        word: &Word,
        raised: impl IntoIterator<Item = &'static str>,
    ) -> Result<(), Error> {
        for port in raised {
            match self.raised.iter_mut().find(|known| known.port == port) {
                Some(known) => known.words += 1,
                None => self.raised.push(Raised { port, words: 1, first_word: self.words }),
            }
        }
        self.words += 1;
        self.line(format!("{word:x}\n"))
    }

    /// Says that the last word ended a packet, in the form that is read too.
    pub fn packet_end(&mut self, keep: &Word) -> Result<(), Error> {
        let keep = if keep.all() { String::new() } else { format!(" tkeep={keep:x}") };
        self.line(format!("// {LAST}{keep}\n"))
    }

    fn line(&mut self, text: String) -> Result<(), Error> {
        let Some(file) = &mut self.file else { return Ok(()) };
        let Some(gzip) = &mut self.gzip else { return file.write(text.as_bytes()) };
        gzip.write_all(text.as_bytes()).map_err(compression_fault)?;
        file.write(&std::mem::take(gzip.get_mut()))
    }

    pub fn finish(self) -> Result<Vec<Raised>, Error> {
        if let Some(mut file) = self.file {
            let rest = self.gzip.map(GzEncoder::finish).transpose().map_err(compression_fault)?;
            file.write(&rest.unwrap_or_default())?;
            file.commit()?;
        }
        Ok(self.raised)
    }
}

/// It compresses into memory.
fn compression_fault(error: std::io::Error) -> Error {
    Error::Internal(format!("cannot compress: {error}"))
}
