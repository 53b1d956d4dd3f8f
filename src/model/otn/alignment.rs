//! Frame and multiframe alignment, and the defects that follow their loss.

use std::ops::Range;

use super::frame::{FAS, FRAME_BYTES, bits_of, bytes_of};

/// The bytes of the FAS that a search needs, and those that are checked in frame.
pub const SOUGHT_BYTES: Range<usize> = 1..5;
pub const WATCHED_BYTES: Range<usize> = 2..5;
/// A frame is judged when these have come. They hold the FAS and the MFAS.
pub const HEADER_BYTES: usize = 8;
pub const BAD_FRAMES_TO_LOSE_ALIGNMENT: usize = 5;

/// Finds frames in a line that comes in words, and gives them whole, in words of that size.
pub struct Alignment {
    word_bytes: usize,
    /// The bits that may still be needed. Zeros stand for those before the first.
    line: Vec<bool>,
    /// The place in `line` of the frame that is coming, and how many of its bytes have been given.
    start: Option<usize>,
    given: usize,
    bad_frames: usize,
    pub is_in_frame: bool,
}

impl Alignment {
    pub fn new(word_bytes: usize) -> Self {
        let line = vec![false; 8 * word_bytes.max(HEADER_BYTES)];
        Self { word_bytes, line, start: None, given: 0, bad_frames: 0, is_in_frame: false }
    }

    /// The bytes that this word adds to the frames, still scrambled.
    pub fn receive(&mut self, word: impl Iterator<Item = bool>) -> Vec<u8> {
        self.line.extend(word);
        let header_bytes = self.word_bytes.max(HEADER_BYTES);
        if let Some(start) = self.start {
            let due = header_bytes.max(self.given + self.word_bytes);
            if self.line.len() < start + 8 * due {
                return Vec::new();
            }
            if self.given > 0 || self.accepts(start) {
                let bytes = bytes_of(&self.line[start + 8 * self.given..start + 8 * due]);
                self.given = due % FRAME_BYTES;
                if self.given == 0 {
                    self.line.drain(..start + 8 * (FRAME_BYTES - header_bytes));
                    self.start = Some(8 * header_bytes);
                }
                return bytes;
            }
        }
        // The places at which a header ends within this word.
        self.line.drain(..self.line.len() + 1 - 8 * (header_bytes + self.word_bytes));
        let found = (0..8 * self.word_bytes).find(|&start| self.has_fas(start, SOUGHT_BYTES));
        self.start = found.map(|start| start + 8 * FRAME_BYTES);
        Vec::new()
    }

    /// For the frame that is being given.
    pub fn has_wrong_fas(&self) -> bool {
        self.bad_frames > 0
    }

    fn accepts(&mut self, start: usize) -> bool {
        self.bad_frames = if self.has_fas(start, WATCHED_BYTES) { 0 } else { self.bad_frames + 1 };
        self.is_in_frame = match self.is_in_frame {
            true => self.bad_frames < BAD_FRAMES_TO_LOSE_ALIGNMENT,
            false => self.has_fas(start, SOUGHT_BYTES),
        };
        self.is_in_frame
    }

    fn has_fas(&self, start: usize, bytes: Range<usize>) -> bool {
        let received = &self.line[start + 8 * bytes.start..start + 8 * bytes.end];
        bits_of(&FAS[bytes]).eq(received.iter().copied())
    }
}

/// As out of frame.
#[derive(Default)]
pub struct Multiframe {
    expected: Option<u8>,
    bad_frames: usize,
    pub is_aligned: bool,
}

impl Multiframe {
    pub fn receive(&mut self, mfas: u8) {
        let is_expected = self.expected == Some(mfas);
        self.bad_frames = if is_expected { 0 } else { self.bad_frames + 1 };
        self.is_aligned =
            is_expected || (self.is_aligned && self.bad_frames < BAD_FRAMES_TO_LOSE_ALIGNMENT);
        let count = self.expected.filter(|_| self.is_aligned).unwrap_or(mfas);
        self.expected = Some(count.wrapping_add(1));
    }
}

/// LOF or LOM. The time without alignment adds up until alignment has lasted long enough.
pub struct Defect {
    frames_to_raise: usize,
    frames_to_clear: usize,
    bad_frames: usize,
    good_frames: usize,
}

impl Defect {
    pub fn new(frames_to_raise: usize, frames_to_clear: usize) -> Self {
        Self { frames_to_raise, frames_to_clear, bad_frames: 0, good_frames: 0 }
    }

    /// One frame's time has passed. Tells whether the defect stands.
    pub fn tick(&mut self, is_aligned: bool) -> bool {
        self.good_frames = if is_aligned { self.good_frames + 1 } else { 0 };
        self.bad_frames += usize::from(!is_aligned);
        if self.good_frames >= self.frames_to_clear {
            self.bad_frames = 0;
        }
        self.bad_frames >= self.frames_to_raise
    }
}
