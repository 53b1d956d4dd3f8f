//! From payload to the line, a byte at a time.

use super::frame::{
    COLUMNS, Content, FRAME_BYTES, Format, MESSAGE_COLUMNS, NORMAL_PATH_SIGNAL, OA1, OA2, bip8,
    mask, row_code,
};
use crate::model::fec::PacketCode;

pub struct Sender {
    format: Format,
    code: PacketCode,
    /// Row 3, columns 13 and 14, by the number of the frame.
    experimental: Box<dyn Fn(u64) -> u16>,
    frames_sent: u64,
    /// This frame so far, before scrambling.
    frame: Vec<u8>,
    /// Those of the last two frames, the older first.
    bips: [u8; 2],
}

impl Sender {
    pub fn new(format: Format, experimental: impl Fn(u64) -> u16 + 'static) -> Self {
        Self {
            format,
            code: row_code(),
            experimental: Box::new(experimental),
            frames_sent: 0,
            frame: Vec::new(),
            bips: [0; 2],
        }
    }

    /// The line's bytes before the first of the payload. It comes before any [`Self::send`].
    pub fn opening(&mut self) -> Vec<u8> {
        self.up_to_payload(Vec::new())
    }

    /// The line's bytes from this one of the payload to just before the next.
    pub fn send(&mut self, payload: u8) -> Vec<u8> {
        let line = vec![self.put(payload)];
        self.up_to_payload(line)
    }

    fn up_to_payload(&mut self, mut line: Vec<u8>) -> Vec<u8> {
        loop {
            let (mfas, place) = (self.frames_sent as u8, self.frame.len());
            let byte = match self.format.content(place) {
                Content::Payload => return line,
                Content::Parity => {
                    line.extend(self.parity().into_iter().map(|byte| self.put(byte)));
                    continue;
                }
                Content::Oa1 => OA1,
                Content::Oa2 => OA2,
                Content::Mfas => mfas,
                Content::SectionBip | Content::PathBip => self.bips[0],
                Content::PathStatus => NORMAL_PATH_SIGNAL,
                Content::ExperimentalHigh => ((self.experimental)(self.frames_sent) >> 8) as u8,
                Content::ExperimentalLow => (self.experimental)(self.frames_sent) as u8,
                Content::Psi if mfas == 0 => self.format.payload_type,
                Content::Psi | Content::Zero => 0,
            };
            line.push(self.put(byte));
        }
    }

    /// That of the row whose message has just ended.
    fn parity(&self) -> Vec<u8> {
        if !self.format.has_fec {
            return vec![0; COLUMNS - MESSAGE_COLUMNS];
        }
        let message = &self.frame[self.frame.len() - MESSAGE_COLUMNS..];
        let row = self.code.encode(&Vec::from_iter(message.iter().map(|&byte| byte.into())));
        row[MESSAGE_COLUMNS..].iter().map(|&symbol| symbol as u8).collect()
    }

    /// Adds a byte to the frame, and gives it scrambled.
    fn put(&mut self, byte: u8) -> u8 {
        let scrambled = byte ^ mask(self.frame.len());
        self.frame.push(byte);
        if self.frame.len() == FRAME_BYTES {
            self.bips = [self.bips[1], bip8(&self.frame)];
            self.frames_sent += 1;
            self.frame.clear();
        }
        scrambled
    }
}
