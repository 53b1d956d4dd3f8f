//! The block formats, turned into bit positions for the hardware.

use super::codes::{self, FIELDS_NOTE, KEY_NOTE, TYPE_NAMES};
use crate::cores::common::{Code, CodeSet, Key, Piece, Recoder, Recoding};
use crate::hdl::parts::Title;
use crate::hdl::prelude::{Named, Word};
use crate::model::pcs::Block;
use crate::model::pcs::sequence::Class;
use crate::model::pcs::tables::{
    BLOCK_TYPES, BlockType, CONTROL_CODES, ERROR, Field, START, TERMINATE,
};

/// The layouts of a packer: each control type, then data.
pub const LAYOUTS: usize = BLOCK_TYPES.len() + 1;
pub const DATA_LAYOUT: usize = BLOCK_TYPES.len();
/// The type of eight control characters, which is an error if one of them is.
pub const ALL_CONTROL_LAYOUT: usize = 0;

/// An unpacked block is 64 data bits and then these fields.
pub const CTRL_LOW: usize = 64;
/// A bit for each of [`CLASSES`].
pub const CLASS_LOW: usize = CTRL_LOW + 8;
pub const HAS_ERROR_BIT: usize = CLASS_LOW + CLASSES.len();
const CLASSES: [(Class, &str); 4] = [
    (Class::Control, "control"),
    (Class::Start, "start"),
    (Class::Data, "data"),
    (Class::Terminate, "terminate"),
];

pub fn kinds(layout: usize) -> &'static [u8; 8] {
    BLOCK_TYPES.get(layout).map_or(b"DDDDDDDD", |known| known.characters)
}

pub fn class(layout: usize) -> Class {
    BLOCK_TYPES.get(layout).map_or(Class::Data, |known| Class::of_characters(known.characters))
}

pub fn block_word(block: Block) -> Word {
    Word::concat(&[Word::new(2, block.sync.into()), Word::new(64, block.payload)])
}

/// Each field, with its position in the payload and its lane.
fn fields(block_type: &BlockType) -> impl Iterator<Item = (Field, usize, usize)> {
    let placed = block_type
        .fields
        .iter()
        .scan(8, |low, &field| Some((field, std::mem::replace(low, *low + field.width()))));
    placed.filter_map(|(field, low)| match field {
        Field::D(lane) | Field::C(lane) | Field::O(lane) => Some((field, low, lane)),
        Field::Z(_) => None,
    })
}

fn constant(name: &str, width: usize, value: u8) -> Code {
    Named::new(name, Word::new(width, value.into()))
}

fn bytes(prefix: &str) -> impl Iterator<Item = Named<usize>> {
    (0..8).map(move |index| Named::new(format!("{prefix}_{index}"), 8))
}

fn named_layout(layout: usize, pieces: Vec<Piece<'_>>) -> Named<Vec<Piece<'_>>> {
    match BLOCK_TYPES.get(layout) {
        Some(known) => Named::new(TYPE_NAMES[layout], pieces).noted(codes::described(known)),
        None => Named::new("data", pieces).noted("DDDDDDDD as D0 to D7, with no type."),
    }
}

/// From eight characters to a block, or to the error block in its place.
pub fn packer() -> Recoder {
    let controls = [&codes::control_characters(), &codes::c_codes()];
    let ordered_sets = [&codes::ordered_set_characters(), &codes::o_codes()];
    // The payload starts after the sync header.
    let piece = |(field, low, lane): (Field, usize, usize)| match field {
        Field::C(_) => Piece::translate(&format!("c{lane}"), 8 * lane, 2 + low, controls),
        Field::O(_) => Piece::translate(&format!("o{lane}"), 8 * lane, 2 + low, ordered_sets),
        _ => Piece::copy(&format!("d{lane}"), 8 * lane, 2 + low, 8),
    };
    let sync = |name, value| Piece::constant(0, constant(name, 2, value));
    let control = BLOCK_TYPES.iter().zip(codes::block_types().codes).map(|(known, code)| {
        let head = [sync("sync_control", Block::CONTROL), Piece::choose("block_type", 2, code)];
        Vec::from_iter(fields(known).map(piece).chain(head))
    });
    let data = (0..8).map(|lane| piece((Field::D(lane), 8 * lane, lane)));
    let data = data.chain([sync("sync_data", Block::DATA)]).collect();
    let layouts = control.chain([data]).enumerate();
    let summary = format!(
        "Packs eight XGMII characters into a 66-bit block, in two clocks. The key has a bit for \
         each block type. {FIELDS_NOTE}"
    );
    Recoder::new(Recoding {
        title: Title::new("pcs_block_recoder", summary),
        key: Key::OneHot,
        source_width: 64,
        parts: [Named::new("sync_header", 2)].into_iter().chain(bytes("byte")).collect(),
        layouts: layouts.map(|(layout, pieces)| named_layout(layout, pieces)).collect(),
        replacement: Named::new("error_block", block_word(Block::ERROR)),
    })
}

/// For each C code, whether it is that of an error.
fn error_marks() -> CodeSet {
    let mark = |(character, _)| match character {
        ERROR => constant("is_error", 1, 1),
        _ => constant("is_no_error", 1, 0),
    };
    let codes = CONTROL_CODES.map(mark).into();
    CodeSet { name: "error_mark", suffix: "is_error", noun: "error mark", codes }
}

/// What a layout gives whatever its fields hold: its class, its control flags, and the characters
/// that its type stands for.
fn implied_pieces(layout: usize) -> Vec<Piece<'static>> {
    let class_name = CLASSES.iter().find(|known| known.0 == class(layout)).map(|known| known.1);
    let class_bits = Word::from_bits(CLASSES.map(|known| known.0 == class(layout)));
    let class_code = class_name.map(|name| Named::new(format!("class_{name}"), class_bits));
    let ctrl = TYPE_NAMES.get(layout).map(|name| {
        let flags = Word::from_bits(kinds(layout).map(|kind| kind != b'D'));
        Piece::choose("type_ctrl", CTRL_LOW, Named::new(format!("ctrl_{name}"), flags))
    });
    let characters = kinds(layout).iter().enumerate().filter_map(|(lane, kind)| match kind {
        b'S' => Some(Piece::constant(8 * lane, constant("xgmii_start", 8, START))),
        b'T' => Some(Piece::constant(8 * lane, constant("xgmii_terminate", 8, TERMINATE))),
        _ => None,
    });
    characters.chain(ctrl).chain(class_code.map(|code| Piece::constant(CLASS_LOW, code))).collect()
}

/// From a payload to characters and their class. The key is the type's high nibble, which is
/// unique, below a bit that is 1 for control.
pub fn unpacker() -> Recoder {
    let controls = [&codes::c_codes(), &codes::control_characters()];
    let ordered_sets = [&codes::o_codes(), &codes::ordered_set_characters()];
    let (types, errors) = (codes::block_types(), error_marks());
    let type_check = Piece::check("type", 0, &types);
    let byte =
        |low: usize, lane: usize| Piece::copy(&format!("byte_{}", low / 8), low, 8 * lane, 8);
    let control = |(layout, known): (usize, &BlockType)| {
        let mut pieces = vec![type_check.clone()];
        pieces.extend(implied_pieces(layout));
        for (field, low, lane) in fields(known) {
            let (name, sets) = match field {
                Field::C(_) => (format!("c{lane}"), controls),
                Field::O(_) => (format!("o{lane}"), ordered_sets),
                _ => {
                    pieces.push(byte(low, lane));
                    continue;
                }
            };
            pieces.push(Piece::translate(&name, low, 8 * lane, sets));
            pieces.push(Piece::check(&name, low, sets[0]));
            if layout == ALL_CONTROL_LAYOUT {
                pieces.push(Piece::translate(&name, low, HAS_ERROR_BIT, [sets[0], &errors]));
            }
        }
        named_layout(layout, pieces)
    };
    let mut layouts = Vec::from_iter(BLOCK_TYPES.iter().enumerate().map(control));
    let data = (0..8).map(|lane| byte(8 * lane, lane)).chain(implied_pieces(DATA_LAYOUT));
    layouts.extend([codes::unknown_layout(type_check), named_layout(DATA_LAYOUT, data.collect())]);
    let marks = [
        Named::new("ctrl", 8).noted("Bit k is 1 if lane k holds a control character."),
        Named::new("block_class", CLASSES.len()),
        Named::new("has_error", 1).noted("One of eight control characters is an error."),
    ];
    let summary = format!(
        "Unpacks a block's payload into eight XGMII characters, in two clocks. {KEY_NOTE} {FIELDS_NOTE}"
    );
    Recoder::new(Recoding {
        title: Title::new("pcs_character_recoder", summary),
        key: Key::Nibbles(codes::type_nibbles()),
        source_width: 64,
        parts: bytes("lane").chain(marks).collect(),
        layouts,
        replacement: Named::new("blank", Word::zero(HAS_ERROR_BIT + 1)),
    })
}
