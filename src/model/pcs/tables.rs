//! The block formats and character codes of Clause 49, shared by the model and the hardware.

pub const IDLE: u8 = 0x07;
pub const START: u8 = 0xfb;
pub const TERMINATE: u8 = 0xfd;
pub const ERROR: u8 = 0xfe;

/// XGMII control characters and their 7-bit C codes.
pub const CONTROL_CODES: [(u8, u8); 9] = [
    (IDLE, 0x00),
    (ERROR, 0x1e),
    (0x1c, 0x2d),
    (0x3c, 0x33),
    (0x7c, 0x4b),
    (0xbc, 0x55),
    (0xdc, 0x66),
    (0xf7, 0x78),
    (0x06, 0x06),
];

/// The characters that begin an ordered set, and their 4-bit O codes.
pub const ORDERED_SET_CODES: [(u8, u8); 2] = [(0x9c, 0x0), (0x5c, 0xf)];

/// A field of a control block. The number is the XGMII lane, or for `Z` a count of zero bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    D(usize),
    C(usize),
    O(usize),
    Z(usize),
}

impl Field {
    /// Its width in a 66-bit block.
    #[inline]
    pub fn width(self) -> usize {
        match self {
            D(_) => 8,
            C(_) => 7,
            O(_) => 4,
            Z(count) => count,
        }
    }
}

use Field::{C, D, O, Z};

#[derive(Debug, PartialEq, Eq)]
pub struct BlockType {
    pub code: u8,
    /// The kind of character in each lane: Data, Control, Ordered set, Start or Terminate.
    pub characters: &'static [u8; 8],
    /// What follows the type byte.
    pub fields: &'static [Field],
}

const fn block_type(code: u8, characters: &'static [u8; 8], fields: &'static [Field]) -> BlockType {
    BlockType { code, characters, fields }
}

#[rustfmt::skip]
pub static BLOCK_TYPES: [BlockType; 15] = [
    block_type(0x1e, b"CCCCCCCC", &[C(0), C(1), C(2), C(3), C(4), C(5), C(6), C(7)]),
    block_type(0x2d, b"CCCCODDD", &[C(0), C(1), C(2), C(3), O(4), D(5), D(6), D(7)]),
    block_type(0x33, b"CCCCSDDD", &[C(0), C(1), C(2), C(3), Z(4), D(5), D(6), D(7)]),
    block_type(0x66, b"ODDDSDDD", &[D(1), D(2), D(3), O(0), Z(4), D(5), D(6), D(7)]),
    block_type(0x55, b"ODDDODDD", &[D(1), D(2), D(3), O(0), O(4), D(5), D(6), D(7)]),
    block_type(0x78, b"SDDDDDDD", &[D(1), D(2), D(3), D(4), D(5), D(6), D(7)]),
    block_type(0x4b, b"ODDDCCCC", &[D(1), D(2), D(3), O(0), C(4), C(5), C(6), C(7)]),
    block_type(0x87, b"TCCCCCCC", &[Z(7), C(1), C(2), C(3), C(4), C(5), C(6), C(7)]),
    block_type(0x99, b"DTCCCCCC", &[D(0), Z(6), C(2), C(3), C(4), C(5), C(6), C(7)]),
    block_type(0xaa, b"DDTCCCCC", &[D(0), D(1), Z(5), C(3), C(4), C(5), C(6), C(7)]),
    block_type(0xb4, b"DDDTCCCC", &[D(0), D(1), D(2), Z(4), C(4), C(5), C(6), C(7)]),
    block_type(0xcc, b"DDDDTCCC", &[D(0), D(1), D(2), D(3), Z(3), C(5), C(6), C(7)]),
    block_type(0xd2, b"DDDDDTCC", &[D(0), D(1), D(2), D(3), D(4), Z(2), C(6), C(7)]),
    block_type(0xe1, b"DDDDDDTC", &[D(0), D(1), D(2), D(3), D(4), D(5), Z(1), C(7)]),
    block_type(0xff, b"DDDDDDDT", &[D(0), D(1), D(2), D(3), D(4), D(5), D(6)]),
];

/// Where a type byte stands in [`BLOCK_TYPES`].
#[inline]
pub fn type_index(code: u8) -> Option<usize> {
    BLOCK_TYPES.iter().position(|block_type| block_type.code == code)
}

#[inline]
pub fn code_of(table: &[(u8, u8)], character: u8) -> Option<u8> {
    table.iter().find(|entry| entry.0 == character).map(|entry| entry.1)
}

#[inline]
pub fn character_of(table: &[(u8, u8)], code: u8) -> Option<u8> {
    table.iter().find(|entry| entry.1 == code).map(|entry| entry.0)
}
