//! A file of symbols on its way to another, a block at a time.

use std::fs::File;
use std::io::{BufReader, Read, Seek};
use std::path::Path;

use indicatif::ProgressBar;
use serde::Serialize;
use serde_json::json;

use crate::cli::output::{Outcome, byte_progress, counted};
use crate::error::{Error, ParameterError};
use crate::host::{Input, StagedFile};
use crate::model::fec::PacketCode;

pub struct Blocks<'a> {
    code: &'a PacketCode,
    symbol_bytes: usize,
    source: BufReader<File>,
    name: &'a Path,
    /// In bytes, if it is known beforehand.
    pub length: Option<u64>,
    output: StagedFile,
    progress: ProgressBar,
    pub totals: Totals,
}

#[derive(Default, Serialize)]
pub struct Totals {
    blocks: u64,
    pub bytes_in: u64,
    pub bytes_out: u64,
}

impl<'a> Blocks<'a> {
    pub fn open(code: &'a PacketCode, input: &'a Path, output: &Path) -> Result<Self, Error> {
        let Input { mut file, name, is_seekable } = Input::open("IN", input)?;
        let output = StagedFile::create(output)?;
        if output.is_terminal() {
            return Err(ParameterError::new("OUT", "a terminal", "a file or a pipe").into());
        }
        let left =
            |file: &mut File| file.metadata().ok()?.len().checked_sub(file.stream_position().ok()?);
        let length = left(&mut file).filter(|_| is_seekable);
        Ok(Self {
            code,
            symbol_bytes: code.symbol_bits().div_ceil(8),
            source: BufReader::with_capacity(1 << 16, file),
            name,
            length,
            output,
            progress: byte_progress(length),
            totals: Totals::default(),
        })
    }

    /// Up to this many symbols, or `None` at the end. A stray last byte is a symbol of its own.
    pub fn read(&mut self, symbols: usize) -> Result<Option<Vec<u16>>, Error> {
        let wanted = symbols * self.symbol_bytes;
        if self.source.buffer().len() < wanted {
            // A live source may keep us waiting.
            self.output.flush()?;
        }
        let mut bytes = Vec::with_capacity(wanted);
        let mut block = self.source.by_ref().take(wanted as u64);
        if block.read_to_end(&mut bytes).map_err(Error::file("read", self.name))? == 0 {
            return Ok(None);
        }
        self.totals.bytes_in += bytes.len() as u64;
        let symbol = |bytes: &[u8]| bytes.iter().rfold(0, |sum, &byte| sum << 8 | u16::from(byte));
        Ok(Some(bytes.chunks(self.symbol_bytes).map(symbol).collect()))
    }

    pub fn ends_inside_a_symbol(&self) -> bool {
        !self.totals.bytes_in.is_multiple_of(self.symbol_bytes as u64)
    }

    pub fn write(&mut self, symbols: &[u16]) -> Result<(), Error> {
        let bytes = match self.symbol_bytes {
            1 => Vec::from_iter(symbols.iter().map(|&symbol| symbol as u8)),
            _ => Vec::from_iter(symbols.iter().flat_map(|symbol| symbol.to_le_bytes())),
        };
        self.totals.blocks += 1;
        self.totals.bytes_out += bytes.len() as u64;
        self.progress.set_position(self.totals.bytes_in);
        self.output.write(&bytes)
    }

    fn refusal(&self, problem: String) -> Error {
        Error::Data { path: self.name.to_owned(), problem }
    }

    /// A message of so many `bytes` must give every codeword equally many whole symbols.
    pub fn require_equal_codewords(&self, bytes: u64) -> Result<(), Error> {
        let (symbol_bytes, depth) = (self.symbol_bytes, self.code.interleave());
        let unit = (symbol_bytes * depth) as u64;
        let reason = match (symbol_bytes, depth) {
            _ if bytes.is_multiple_of(unit) => return Ok(()),
            (1, _) => "the interleave".to_owned(),
            (_, 1) => "the bytes of a symbol".to_owned(),
            _ => format!("the interleave times the {symbol_bytes} bytes of a symbol"),
        };
        let (bytes, missing) = (counted(bytes, "byte"), unit - bytes % unit);
        Err(self.refusal(format!(
            "the length is {bytes}, but it must be a multiple of {unit}, {reason}; pad it with {missing} more"
        )))
    }

    /// No symbol of the `message` that was just read may have a spare bit set.
    pub fn require_narrow(&self, message: &[u16]) -> Result<(), Error> {
        let bits = self.code.symbol_bits();
        let Some(place) = message.iter().position(|symbol| symbol >> bits != 0) else {
            return Ok(());
        };
        let offset = self.totals.bytes_in - ((message.len() - place) * self.symbol_bytes) as u64;
        let (symbol, most) = (message[place], (1 << bits) - 1);
        Err(self.refusal(format!(
            "the symbol at byte {offset} is {symbol:#x}, but a symbol of {bits} bits must be from 0 to {most:#x}"
        )))
    }

    pub fn finish(self) -> Result<Outcome, Error> {
        self.output.commit()?;
        self.progress.finish_and_clear();
        let (code, Totals { blocks, bytes_in, bytes_out }) = (self.code.code(), &self.totals);
        let mut json = json!(self.totals);
        json["code"] = json!(code.to_string());
        json["interleave"] = json!(self.code.interleave());
        json["passed"] = json!(true);
        let (blocks, bytes_in) = (counted(*blocks, "block"), counted(*bytes_in, "byte"));
        Ok(Outcome {
            passed: true,
            text: format!("{code}: {blocks}, {bytes_in} in, {bytes_out} out"),
            json,
        })
    }
}
