//! 32b/34b: four characters of 8b/10b in 34 bits. Bit 0 of a block is sent first.

use super::bits::{FieldReader, FieldWriter};
use super::code8b10b::Character;
use super::code8b10b::tables::CONTROL_BYTES;

pub(crate) const BITS: usize = 34;
pub(crate) const DATA_HEADER: u64 = 0b10;
pub(crate) const CONTROL_HEADER: u64 = 0b01;
pub(crate) const PADDING: u64 = 0b1010;

/// The four-bit code of a control character, which is that of K30.7 if there is no such character.
pub(crate) fn control_code(byte: u8) -> u64 {
    CONTROL_BYTES.iter().position(|&known| known == byte).unwrap_or(CONTROL_BYTES.len() - 1) as u64
}

/// The block of four characters, the earliest first.
pub fn encode(characters: [Character; 4]) -> u64 {
    let controls = characters.iter().filter(|character| character.is_control).count();
    let mut block = FieldWriter::default();
    if controls == 0 {
        block.put(DATA_HEADER, 2);
    } else {
        block.put(CONTROL_HEADER, 2);
        characters.iter().for_each(|character| block.put(character.is_control.into(), 1));
    }
    for Character { byte, is_control } in characters {
        match is_control {
            true => block.put_top_bit_first(control_code(byte), 4),
            false => block.put(byte.into(), 8),
        }
    }
    (1..controls).for_each(|_| block.put(PADDING, 4));
    block.bits
}

/// `None` for a bad header, an empty map or an unknown code.
pub fn decode(block: u64) -> Option<[Character; 4]> {
    let mut block = FieldReader(block);
    let map = match block.take(2) {
        DATA_HEADER => 0,
        CONTROL_HEADER => Some(block.take(4)).filter(|&map| map != 0)?,
        _ => return None,
    };
    let mut characters = [Character::ERROR; 4];
    for (place, character) in characters.iter_mut().enumerate() {
        *character = match map >> place & 1 {
            0 => Character::data(block.take(8) as u8),
            _ => Character::control(*CONTROL_BYTES.get(block.take_top_bit_first(4) as usize)?),
        };
    }
    Some(characters)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{hex, sent_bits, vectors};

    #[test]
    fn the_known_blocks_encode_and_decode() {
        for line in vectors("block34") {
            let characters = std::array::from_fn(|place| Character {
                byte: hex(&line[place][1..]) as u8,
                is_control: line[place].starts_with('K'),
            });
            assert_eq!(encode(characters), sent_bits(&line[4]));
            assert_eq!(decode(sent_bits(&line[4])), Some(characters));
        }
    }

    #[test]
    fn a_bad_header_an_empty_map_or_an_unknown_code_is_refused() {
        for start in ["00", "11", "100000", "1010001100"] {
            assert_eq!(decode(sent_bits(start)), None, "{start}");
        }
        assert!(decode(sent_bits("1010001011")).is_some());
    }
}
