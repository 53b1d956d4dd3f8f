//! The type codes and layouts of control rows, shared by the model and the hardware.
//! Every table is in the order of `BLOCK_TYPES`, and every code is sent top bit first.

use crate::model::pcs::tables::Field::{self, C, D, O, Z};

pub const SHORT_TYPE_CODES: [u8; 15] = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

pub const G709_TYPE_CODES: [u8; 15] = [
    0b0001, 0b0010, 0b0111, 0b1011, 0b1101, 0b1110, 0b1000, 0b0011, 0b0101, 0b1001, 0b1010, 0b1100,
    0b0110, 0b0000, 0b1111,
];

/// The C code for each 4-bit short form, from 0.
pub const SHORT_CONTROL_CODES: [u8; 9] = [0x00, 0x1e, 0x2d, 0x33, 0x4b, 0x55, 0x66, 0x78, 0x06];

/// O codes and their 2-bit short forms.
pub const SHORT_ORDERED_SET_CODES: [(u8, u8); 2] = [(0x0, 0b00), (0xf, 0b10)];

/// A control row of format `long`, after BP and LC.
pub struct LongRow {
    /// BT, or BT and BTX.
    pub type_code: u8,
    pub type_width: usize,
    pub fields: &'static [Field],
}

/// A field's width in a row of format `long`.
pub fn shortened_width(field: Field) -> usize {
    match field {
        C(_) => 4,
        O(_) => 2,
        D(_) | Z(_) => field.width(),
    }
}

const fn plain(type_code: u8, fields: &'static [Field]) -> LongRow {
    LongRow { type_code, type_width: 2, fields }
}

const fn extended(btx: u8, fields: &'static [Field]) -> LongRow {
    LongRow { type_code: 0b11_0000 | btx, type_width: 6, fields }
}

#[rustfmt::skip]
pub static LONG_ROWS: [LongRow; 15] = [
    extended(0b0001, &[Z(4), C(0), C(1), C(2), C(3), Z(16), C(4), C(5), C(6), C(7)]),
    extended(0b0010, &[Z(4), C(0), C(1), C(2), C(3), Z(6), O(4), D(5), D(6), D(7)]),
    extended(0b0011, &[Z(4), C(0), C(1), C(2), C(3), Z(8), D(5), D(6), D(7)]),
    extended(0b0100, &[D(1), D(2), D(3), O(0), Z(2), D(5), D(6), D(7)]),
    extended(0b0101, &[D(1), D(2), D(3), O(0), O(4), D(5), D(6), D(7)]),
    plain(0b10, &[D(1), D(2), D(3), D(4), D(5), D(6), D(7)]),
    extended(0b0110, &[Z(4), D(1), D(2), D(3), Z(6), O(0), C(4), C(5), C(6), C(7)]),
    extended(0b0111, &[Z(24), C(1), C(2), C(3), C(4), C(5), C(6), C(7)]),
    extended(0b1000, &[Z(4), D(0), Z(16), C(2), C(3), C(4), C(5), C(6), C(7)]),
    extended(0b1001, &[Z(4), D(0), D(1), Z(12), C(3), C(4), C(5), C(6), C(7)]),
    extended(0b1010, &[Z(4), D(0), D(1), D(2), Z(8), C(4), C(5), C(6), C(7)]),
    extended(0b1011, &[Z(4), D(0), D(1), D(2), D(3), Z(4), C(5), C(6), C(7)]),
    extended(0b1100, &[Z(4), D(0), D(1), D(2), D(3), D(4), C(6), C(7)]),
    extended(0b1101, &[D(0), D(1), D(2), D(3), D(4), D(5), C(7)]),
    plain(0b01, &[D(0), D(1), D(2), D(3), D(4), D(5), D(6)]),
];
