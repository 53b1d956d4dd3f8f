//! The names that the Verilog gives to the block types and characters of Clause 49.

use crate::cores::common::{Code, CodeSet, Piece};
use crate::hdl::prelude::{Named, Word};
use crate::model::pcs::tables::{BLOCK_TYPES, BlockType, CONTROL_CODES, Field, ORDERED_SET_CODES};

/// A number is the lane of the ordered set, the start or the terminate.
pub const TYPE_NAMES: [&str; BLOCK_TYPES.len()] = [
    "control", "os_4", "start_4", "os_start", "os_0_4", "start_0", "os_0", "term_0", "term_1",
    "term_2", "term_3", "term_4", "term_5", "term_6", "term_7",
];

const CONTROL_NAMES: [&str; CONTROL_CODES.len()] = [
    "idle",
    "error",
    "reserved_0",
    "reserved_1",
    "reserved_2",
    "reserved_3",
    "reserved_4",
    "reserved_5",
    "lpi",
];

const ORDERED_SET_NAMES: [&str; ORDERED_SET_CODES.len()] = ["sequence", "signal"];

pub const KEY_NOTE: &str =
    "The key is the type's high nibble, which is unique, below a bit that is 1 for control.";

pub const FIELDS_NOTE: &str = "Fields are listed from the first bit after the type. Dk is the data \
    byte of lane k, Ck its control code, Ok its ordered-set code, and Zn stands for n zero bits.";

/// As [`FIELDS_NOTE`] explains.
pub fn spelled(fields: &[Field]) -> String {
    let spell = |field: &Field| match field {
        Field::D(lane) => format!("D{lane}"),
        Field::C(lane) => format!("C{lane}"),
        Field::O(lane) => format!("O{lane}"),
        Field::Z(count) => format!("Z{count}"),
    };
    Vec::from_iter(fields.iter().map(spell)).join(" ")
}

/// Its characters from lane 0 up, and its fields.
pub fn described(block_type: &BlockType) -> String {
    format!("{} as {}", block_type.characters.escape_ascii(), spelled(block_type.fields))
}

pub fn block_types() -> CodeSet {
    let codes = BLOCK_TYPES.iter().zip(TYPE_NAMES).map(|(known, name)| {
        Named::new(format!("type_{name}"), Word::new(8, known.code.into())).noted(described(known))
    });
    CodeSet { name: "block_type", suffix: "type", noun: "block type", codes: codes.collect() }
}

/// The high nibble of each type, and then the one that no type has.
pub fn type_nibbles() -> Vec<u8> {
    BLOCK_TYPES.iter().map(|known| known.code >> 4).chain([0]).collect()
}

/// The layout for that last nibble, which the check of the type rejects.
pub fn unknown_layout(type_check: Piece<'_>) -> Named<Vec<Piece<'_>>> {
    Named::new("unknown", vec![type_check]).noted("No type has this nibble.")
}

fn named<const N: usize>(
    prefix: &str,
    names: [&str; N],
    width: usize,
    values: [u8; N],
) -> Vec<Code> {
    let code = |(name, value): (&str, u8)| {
        Named::new(format!("{prefix}_{name}"), Word::new(width, value.into()))
    };
    names.into_iter().zip(values).map(code).collect()
}

pub fn control_characters() -> CodeSet {
    let codes = named("xgmii", CONTROL_NAMES, 8, CONTROL_CODES.map(|(character, _)| character));
    CodeSet { name: "control", suffix: "character", noun: "control character", codes }
}

pub fn c_codes() -> CodeSet {
    let codes = named("c", CONTROL_NAMES, 7, CONTROL_CODES.map(|(_, code)| code));
    CodeSet { name: "c_code", suffix: "code", noun: "C code", codes }
}

pub fn ordered_set_characters() -> CodeSet {
    let characters = ORDERED_SET_CODES.map(|(character, _)| character);
    let codes = named("xgmii", ORDERED_SET_NAMES, 8, characters);
    CodeSet { name: "ordered_set", suffix: "character", noun: "ordered-set character", codes }
}

pub fn o_codes() -> CodeSet {
    let codes = named("o", ORDERED_SET_NAMES, 4, ORDERED_SET_CODES.map(|(_, code)| code));
    CodeSet { name: "o_code", suffix: "code", noun: "O code", codes }
}
