//! Ethernet frames to XGMII and back: preamble, padding, check sequence and gap.

use super::Xgmii;
use super::tables::{IDLE, START, TERMINATE};

/// What follows the start character.
const PREAMBLE: [u8; 7] = [0x55, 0x55, 0x55, 0x55, 0x55, 0x55, 0xd5];
const SHORTEST_FRAME: usize = 60;
/// Characters between frames, the terminate character included.
const SHORTEST_GAP: usize = 12;

/// A frame as a MAC sends it, less its check sequence.
pub fn padded(mut frame: Vec<u8>) -> Vec<u8> {
    frame.resize(frame.len().max(SHORTEST_FRAME), 0);
    frame
}

/// Lays frames out on XGMII. Each starts in lane 0 or lane 4, as soon as the gap allows.
#[derive(Default)]
pub struct Framer {
    /// Idles of the last gap that did not fill a word: none, or four.
    idles_owed: usize,
}

impl Framer {
    /// The words that are complete once this frame and its gap have been sent.
    pub fn send(&mut self, frame: &[u8]) -> Vec<Xgmii> {
        let check = crc32fast::hash(frame).to_le_bytes();
        let (idles, gap) = (&[IDLE; 4][..self.idles_owed], [IDLE; SHORTEST_GAP + 2]);
        let characters = [idles, &[START], &PREAMBLE, frame, &check, &[TERMINATE], &gap].concat();
        let data = idles.len() + 1..characters.len() - gap.len() - 1;
        let next_start = (data.end + SHORTEST_GAP).next_multiple_of(4);
        self.idles_owed = next_start % 8;
        let word = |(index, &bytes): (usize, &[u8; 8])| {
            let is_control = |lane| u8::from(!data.contains(&(8 * index + lane))) << lane;
            Xgmii { data: u64::from_le_bytes(bytes), ctrl: (0..8).map(is_control).sum() }
        };
        characters[..next_start].as_chunks().0.iter().enumerate().map(word).collect()
    }
}

/// What arrived between a start character and the next control character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrival {
    /// Everything after the start character: preamble, frame and check sequence.
    bytes: Vec<u8>,
    /// It ended in something other than a terminate character, so a MAC would drop it.
    pub flagged: bool,
}

impl Arrival {
    /// The frame, if it is not flagged and its preamble and check sequence are right.
    pub fn sound_frame(&self) -> Option<&[u8]> {
        let (frame, check) = self.bytes.strip_prefix(&PREAMBLE)?.split_last_chunk()?;
        (!self.flagged && crc32fast::hash(frame) == u32::from_le_bytes(*check)).then_some(frame)
    }
}

/// Finds the frames in a stream of XGMII words.
#[derive(Default)]
pub struct Deframer {
    open: Option<Vec<u8>>,
}

impl Deframer {
    /// The frames that end in this word.
    pub fn receive(&mut self, word: Xgmii) -> Vec<Arrival> {
        let mut arrivals = Vec::new();
        if let (0, Some(bytes)) = (word.ctrl, &mut self.open) {
            bytes.extend_from_slice(&word.data.to_le_bytes());
            return arrivals;
        }
        for (byte, is_control) in (0..8).map(|lane| word.lane(lane)) {
            if is_control {
                let ended = std::mem::replace(&mut self.open, (byte == START).then(Vec::new));
                arrivals.extend(ended.map(|bytes| Arrival { bytes, flagged: byte != TERMINATE }));
            } else if let Some(bytes) = &mut self.open {
                bytes.push(byte);
            }
        }
        arrivals
    }
}
