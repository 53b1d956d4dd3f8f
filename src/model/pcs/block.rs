//! Eight XGMII characters as one 66-bit block, and back.

use super::tables::{
    BLOCK_TYPES, BlockType, CONTROL_CODES, ERROR, Field, IDLE, ORDERED_SET_CODES, START, TERMINATE,
    character_of, code_of, type_index,
};
use crate::model::bits::{FieldReader, FieldWriter};

/// Eight XGMII characters, lane 0 in the low byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Xgmii {
    /// The characters.
    pub data: u64,
    /// Bit `k` is 1 when lane `k` holds a control character.
    pub ctrl: u8,
}

/// An unscrambled 66-bit block. Bit 0 of each field is sent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// The sync header: [`Block::DATA`], [`Block::CONTROL`], or damaged.
    pub sync: u8,
    /// For a control block, the type byte and then its fields.
    pub payload: u64,
}

impl Xgmii {
    /// Eight idle characters.
    pub const IDLE: Self = Self { data: u64::from_le_bytes([IDLE; 8]), ctrl: 0xff };
    /// Eight error characters.
    pub const ERROR: Self = Self { data: u64::from_le_bytes([ERROR; 8]), ctrl: 0xff };

    /// The ordered set for a local fault, in both quads.
    pub const LOCAL_FAULT: Self = Self { data: 0x0100_009c_0100_009c, ctrl: 0x11 };

    /// From up to eight bytes, each with whether it is a control character.
    #[inline]
    pub(crate) fn of(lanes: impl DoubleEndedIterator<Item = (u8, bool)>) -> Self {
        lanes.rev().fold(Self { data: 0, ctrl: 0 }, |word, (byte, is_control)| Self {
            data: word.data << 8 | u64::from(byte),
            ctrl: word.ctrl << 1 | u8::from(is_control),
        })
    }

    #[inline]
    pub(crate) fn lane(self, lane: usize) -> (u8, bool) {
        (self.data.to_le_bytes()[lane], self.ctrl >> lane & 1 == 1)
    }

    /// The letter of [`BlockType::characters`] for a lane.
    #[inline]
    fn kind(self, lane: usize) -> u8 {
        match self.lane(lane) {
            (_, false) => b'D',
            (START, _) => b'S',
            (TERMINATE, _) => b'T',
            (character, _) if code_of(&ORDERED_SET_CODES, character).is_some() => b'O',
            _ => b'C',
        }
    }

    /// The block for these characters, or [`Block::ERROR`] if there is none.
    #[inline]
    pub fn encode(self) -> Block {
        if self.ctrl == 0 {
            return Block::data(self.data);
        }
        self.control_payload().map_or(Block::ERROR, Block::control)
    }

    fn control_payload(self) -> Option<u64> {
        let kinds: [u8; 8] = std::array::from_fn(|lane| self.kind(lane));
        let block_type = BLOCK_TYPES.iter().find(|known| *known.characters == kinds)?;
        let mut payload = FieldWriter::default();
        payload.put(block_type.code.into(), 8);
        for &field in block_type.fields {
            let value = match field {
                Field::D(lane) => self.lane(lane).0,
                Field::C(lane) => code_of(&CONTROL_CODES, self.lane(lane).0)?,
                Field::O(lane) => code_of(&ORDERED_SET_CODES, self.lane(lane).0)?,
                Field::Z(_) => 0,
            };
            payload.put(value.into(), field.width());
        }
        Some(payload.bits)
    }
}

impl Block {
    /// The sync header of a data block: a 0 is sent, then a 1.
    pub const DATA: u8 = 0b10;
    /// The sync header of a control block.
    pub const CONTROL: u8 = 0b01;
    /// The block of eight error codes.
    pub const ERROR: Self = Self::control(0x3c78_f1e3_c78f_1e1e);

    /// A block of eight data bytes.
    pub const fn data(payload: u64) -> Self {
        Self { sync: Self::DATA, payload }
    }

    /// A control block.
    pub const fn control(payload: u64) -> Self {
        Self { sync: Self::CONTROL, payload }
    }

    /// Where the type of a sound control block stands in the table of types.
    #[inline]
    pub(crate) fn type_index(self) -> Option<usize> {
        type_index(self.payload as u8).filter(|_| self.sync == Self::CONTROL)
    }

    /// The characters of this block, or [`Xgmii::ERROR`] for a bad header, type or code.
    #[inline]
    pub fn decode(self) -> Xgmii {
        if self.sync == Self::DATA {
            return Xgmii { data: self.payload, ctrl: 0 };
        }
        let block_type = self.type_index().map(|index| &BLOCK_TYPES[index]);
        block_type.and_then(|known| self.control_characters(known)).unwrap_or(Xgmii::ERROR)
    }

    fn control_characters(self, block_type: &BlockType) -> Option<Xgmii> {
        let mut bytes =
            block_type.characters.map(|kind| if kind == b'S' { START } else { TERMINATE });
        let mut payload = FieldReader(self.payload >> 8);
        for &field in block_type.fields {
            let value = payload.take(field.width()) as u8;
            match field {
                Field::D(lane) => bytes[lane] = value,
                Field::C(lane) => bytes[lane] = character_of(&CONTROL_CODES, value)?,
                Field::O(lane) => bytes[lane] = character_of(&ORDERED_SET_CODES, value)?,
                Field::Z(_) => {}
            }
        }
        let kinds = block_type.characters.iter().rev();
        let ctrl = kinds.fold(0, |ctrl, &kind| ctrl << 1 | u8::from(kind != b'D'));
        Some(Xgmii { data: u64::from_le_bytes(bytes), ctrl })
    }
}
