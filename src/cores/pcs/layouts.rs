//! The block formats, turned into bit positions for the hardware.

use crate::cores::common::{Key, Piece, Recoder, Translation};
use crate::hdl::Word;
use crate::model::pcs::sequence::Class;
use crate::model::pcs::tables::{
    BLOCK_TYPES, BlockType, CONTROL_CODES, ERROR, Field, ORDERED_SET_CODES, START, TERMINATE,
};
use crate::model::pcs::{Block, Xgmii};

/// The layouts of a packer: each control type, then data.
pub const LAYOUTS: usize = BLOCK_TYPES.len() + 1;

/// An unpacked block is 64 data bits, 8 control bits, and then these marks.
pub const CHARACTER_BITS: usize = 72;
pub const CLASS_MARKS: [Class; 5] =
    [Class::Control, Class::Start, Class::Data, Class::Terminate, Class::Error];

pub fn kinds(layout: usize) -> &'static [u8; 8] {
    BLOCK_TYPES.get(layout).map_or(b"DDDDDDDD", |known| known.characters)
}

pub fn class(layout: usize) -> Class {
    BLOCK_TYPES.get(layout).map_or(Class::Data, |known| Class::of_characters(known.characters))
}

pub fn block_word(block: Block) -> Word {
    Word::concat(&[Word::new(2, block.sync.into()), Word::new(64, block.payload)])
}

pub fn character_word(characters: Xgmii) -> Word {
    Word::from_limbs(CHARACTER_BITS, [characters.data, characters.ctrl.into()])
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

/// From characters to C codes and to O codes.
fn translations() -> [Translation; 2] {
    [(&CONTROL_CODES[..], 7), (&ORDERED_SET_CODES[..], 4)].map(|(table, to_width)| {
        let pairs =
            table.iter().map(|&(character, code)| (character.into(), code.into())).collect();
        Translation { from_width: 8, to_width, pairs }
    })
}

fn piece(field: Field, from: usize, to: usize, tables: &[Translation; 2]) -> Piece<'_> {
    match field {
        Field::C(_) => Piece::Translate { from, to, table: &tables[0] },
        Field::O(_) => Piece::Translate { from, to, table: &tables[1] },
        _ => Piece::Copy { from, to, width: 8 },
    }
}

/// From eight characters to a block, or to the error block in its place.
pub fn packer() -> Recoder {
    let tables = translations();

    Recoder::new(Key::OneHot(LAYOUTS), 64, block_word(Block::ERROR), |layout| {
        let Some(block_type) = BLOCK_TYPES.get(layout) else {
            return vec![
                Piece::Constant { to: 0, value: Block::DATA.into() },
                Piece::Copy { from: 0, to: 2, width: 64 },
            ];
        };
        let header = Piece::Constant {
            to: 0,
            value: u64::from(block_type.code) << 2 | u64::from(Block::CONTROL),
        };
        fields(block_type)
            .map(|(field, low, lane)| piece(field, 8 * lane, 2 + low, &tables))
            .chain([header])
            .collect()
    })
}

/// From a payload to characters and [`CLASS_MARKS`]. The key is the type's high nibble, which is
/// unique, below a bit that is 1 for control.
pub fn unpacker() -> Recoder {
    let tables = translations().map(Translation::inverse);
    let known_types = Translation::check_only(8, BLOCK_TYPES.iter().map(|known| known.code));
    let pairs = CONTROL_CODES
        .iter()
        .map(|&(character, code)| (code.into(), (character == ERROR).into()))
        .collect();
    let is_error = Translation { from_width: 7, to_width: 1, pairs };
    let mark =
        |class| CHARACTER_BITS + CLASS_MARKS.iter().take_while(|&&known| known != class).count();
    Recoder::new(Key::Binary(5), 64, Word::zero(CHARACTER_BITS + CLASS_MARKS.len()), |key| {
        let Some(nibble) = key.checked_sub(0x10) else {
            return vec![
                Piece::Copy { from: 0, to: 0, width: 64 },
                Piece::Constant { to: mark(Class::Data), value: 1 },
            ];
        };
        // Any layout will do for the nibble that no type has: the check of the type rejects it.
        let layout = BLOCK_TYPES
            .iter()
            .position(|known| usize::from(known.code >> 4) == nibble)
            .unwrap_or(0);
        let mut pieces = vec![
            Piece::Translate { from: 0, to: 0, table: &known_types },
            Piece::Constant { to: mark(class(layout)), value: 1 },
        ];
        for (lane, &kind) in kinds(layout).iter().enumerate() {
            let implied =
                [(b'S', START), (b'T', TERMINATE)].into_iter().find(|implied| implied.0 == kind);
            pieces.extend(
                implied.map(|(_, character)| Piece::Constant {
                    to: 8 * lane,
                    value: character.into(),
                }),
            );
            pieces.push(Piece::Constant { to: 64 + lane, value: (kind != b'D').into() });
        }
        for (field, low, lane) in fields(&BLOCK_TYPES[layout]) {
            pieces.push(piece(field, low, 8 * lane, &tables));
            pieces.extend((layout == 0).then_some(Piece::Translate {
                from: low,
                to: mark(Class::Error),
                table: &is_error,
            }));
        }
        pieces
    })
}
