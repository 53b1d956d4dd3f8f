//! Unpacking gzip of several members, with the zeros that tapes and block copies pad it with.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::bufread::GzDecoder;

const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];
const COMPRESSIONS: [(&[u8], &str); 8] = [
    (GZIP_MAGIC, "gzip twice"),
    (&[0x28, 0xb5, 0x2f, 0xfd], "zstd"),
    (&[0x04, 0x22, 0x4d, 0x18], "lz4"),
    (&[0x1f, 0x9d], "Unix compress"),
    (b"\xfd7zX", "xz"),
    (b"BZh", "bzip2"),
    (b"PK\x03\x04", "zip"),
    (b"7z\xbc\xaf", "7-Zip"),
];
const MAGIC_BYTES: u64 = 4;

/// The first bytes, and a reader that still begins with them. A pipe may give them one by one.
fn peek<'a>(mut source: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn BufRead + 'a>)> {
    let mut magic = Vec::new();
    source.by_ref().take(MAGIC_BYTES).read_to_end(&mut magic)?;
    Ok((magic.clone(), Box::new(BufReader::new(Cursor::new(magic).chain(source)))))
}

/// The first bytes of what a file holds, gzipped or not, and a reader that still begins with them.
pub fn unpacked<'a>(source: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn BufRead + 'a>)> {
    let (magic, source) = peek(source)?;
    if magic.starts_with(GZIP_MAGIC) { peek(Members::new(source)) } else { Ok((magic, source)) }
}

/// The name of a compression that is not read, if these first bytes tell of one.
pub fn other_compression(magic: &[u8]) -> Option<&'static str> {
    COMPRESSIONS.iter().find(|(start, _)| magic.starts_with(start)).map(|(_, name)| *name)
}

struct Members<'a>(GzDecoder<Box<dyn BufRead + 'a>>);

impl<'a> Members<'a> {
    fn new(source: Box<dyn BufRead + 'a>) -> Self {
        Self(GzDecoder::new(source))
    }
}

/// Tells whether anything follows the zeros.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.0.read(buffer)?;
            if length > 0 || buffer.is_empty() || !skip_zeros(self.0.get_mut())? {
                return Ok(length);
            }
            *self = Self::new(std::mem::replace(self.0.get_mut(), Box::new(io::empty())));
        }
    }
}
