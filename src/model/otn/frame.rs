//! What each byte of a frame holds, and the frame's code and scrambler. A *place* counts the bytes of
//! a frame from 0, row by row.

use std::sync::LazyLock;

use crate::model::fec::{Code, PacketCode};

pub const ROWS: usize = 4;
pub const COLUMNS: usize = 4080;
pub const FRAME_BYTES: usize = ROWS * COLUMNS;
/// The codewords of a row, which take its bytes in turn.
pub const INTERLEAVE: usize = 16;
/// The columns before the parity.
pub const MESSAGE_COLUMNS: usize = 3824;
const OVERHEAD_COLUMNS: usize = 16;

pub const OA1: u8 = 0xf6;
pub const OA2: u8 = 0x28;
pub const FAS: [u8; 6] = [OA1, OA1, OA1, OA2, OA2, OA2];
pub const NORMAL_PATH_SIGNAL: u8 = 0x01;
pub const SCRAMBLER_TAPS: [usize; 4] = [1, 3, 12, 16];

/// What sender and receiver must agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// Sixteen bytes of the overhead carry payload, as in EP 2154833.
    pub borrows: bool,
    pub has_fec: bool,
    pub payload_type: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Payload,
    Parity,
    Zero,
    Oa1,
    Oa2,
    Mfas,
    SectionBip,
    PathBip,
    PathStatus,
    ExperimentalHigh,
    ExperimentalLow,
    /// The payload type in a frame whose MFAS is 0, and otherwise zero.
    Psi,
}

impl Format {
    pub fn content(self, place: usize) -> Content {
        // The standard counts both from 1.
        match (place / COLUMNS + 1, place % COLUMNS + 1) {
            (_, column) if column > MESSAGE_COLUMNS => Content::Parity,
            (_, column) if column > OVERHEAD_COLUMNS => Content::Payload,
            (1, 1..=3) => Content::Oa1,
            (1, 4..=6) => Content::Oa2,
            (1, 7) => Content::Mfas,
            (1, 9) => Content::SectionBip,
            (3, 11) => Content::PathBip,
            (3, 12) => Content::PathStatus,
            (3, 13) => Content::ExperimentalHigh,
            (3, 14) => Content::ExperimentalLow,
            (4, 15) => Content::Psi,
            (2, 1..=3) | (4, 9..=14) | (_, 15..=16) if self.borrows => Content::Payload,
            _ => Content::Zero,
        }
    }

    /// The first place with this content.
    pub fn place_of(self, content: Content) -> usize {
        (0..FRAME_BYTES).find(|&place| self.content(place) == content).expect("every frame has it")
    }

    /// Those of a frame.
    pub fn payload_bytes(self) -> usize {
        (0..FRAME_BYTES).filter(|&place| self.content(place) == Content::Payload).count()
    }
}

pub fn code() -> Code {
    "rs255".parse().expect("it is a preset")
}

pub fn row_code() -> PacketCode {
    PacketCode::new(&code(), INTERLEAVE).expect("16 is within the limit")
}

/// Whether BIP-8 covers this place.
pub fn is_in_opu(place: usize) -> bool {
    (15..=MESSAGE_COLUMNS).contains(&(place % COLUMNS + 1))
}

/// Of a frame before scrambling, which may lack its last parity.
pub fn bip8(frame: &[u8]) -> u8 {
    let covered = frame.iter().enumerate().filter(|&(place, _)| is_in_opu(place));
    covered.fold(0, |sum, (_, byte)| sum ^ byte)
}

/// The scrambler's bits, from the top bit of MFAS on.
pub fn scrambler_sequence(bits: usize) -> Vec<bool> {
    let mut sequence = vec![true; SCRAMBLER_TAPS[3]];
    for next in sequence.len()..bits {
        sequence.push(SCRAMBLER_TAPS.iter().fold(false, |sum, tap| sum ^ sequence[next - tap]));
    }
    sequence
}

/// What the scrambler XORs onto the byte at this place.
pub fn mask(place: usize) -> u8 {
    static MASK: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let scrambled = bytes_of(&scrambler_sequence(8 * (FRAME_BYTES - FAS.len())));
        [vec![0; FAS.len()], scrambled].concat()
    });
    MASK[place]
}

/// From bits in sending order: the top bit of a byte goes first.
pub fn bytes_of(bits: &[bool]) -> Vec<u8> {
    let byte = |bits: &[bool]| bits.iter().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
    bits.chunks_exact(8).map(byte).collect()
}

pub fn bits_of(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
}

/// Corrects a descrambled row in place, and tells how many of its codewords it could not.
pub fn correct_row(code: &Code, row: &mut [u8]) -> usize {
    let has_failed = |&first: &usize| {
        let word = Vec::from_iter(row[first..].iter().step_by(INTERLEAVE).map(|&byte| byte.into()));
        let Some(codeword) = code.decode(&word) else { return true };
        for (byte, symbol) in row[first..].iter_mut().step_by(INTERLEAVE).zip(codeword) {
            *byte = symbol as u8;
        }
        false
    };
    (0..INTERLEAVE).filter(has_failed).count()
}
