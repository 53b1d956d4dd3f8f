//! Characters as values of ports, and random ones for stimuli.

use rand::Rng;

use crate::cores::contract::{Beat, PortNote, Role};
use crate::cores::pcs::ports::Side;
use crate::hdl::Word;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::tables::CONTROL_BYTES;

pub fn notes([data, ctrl]: Side, count: usize) -> [PortNote; 2] {
    [
        Role::Data.port(data, format!("{count} character(s), the earliest lowest")),
        Role::Data.port(ctrl, "bit k is 1 if character k is a control character"),
    ]
}

pub fn beat([data, ctrl]: Side, characters: &[Character]) -> Beat {
    let bytes = Word::from_lanes(8, characters.iter().map(|character| character.byte.into()));
    let marks = Word::from_bits(characters.iter().map(|character| character.is_control));
    Beat::default().with(data, bytes).with(ctrl, marks)
}

/// The characters of an input word.
pub fn characters(input: &Beat) -> impl Iterator<Item = Character> {
    let marks = input.find("in_ctrl").into_iter().flat_map(Word::bits).enumerate();
    marks.map(|(place, is_control)| Character {
        byte: input.data().field(8 * place, 8) as u8,
        is_control,
    })
}

/// Now and then it is a control character that does not exist.
pub fn any_character(rng: &mut impl Rng) -> Character {
    match rng.random_range(0..20) {
        0 => Character::control(rng.random()),
        1..8 => Character::control(CONTROL_BYTES[rng.random_range(0..CONTROL_BYTES.len())]),
        _ => Character::data(rng.random()),
    }
}

/// An even number of characters: idles of both kinds, between runs of data.
pub fn idles_and_data(count: usize, rng: &mut impl Rng) -> Vec<Character> {
    let pair = |_| match rng.random_range(0..8) {
        0 => [Character::COMMA, Character::IDLE_END],
        1 => [Character::COMMA, Character::MENDING_IDLE_END],
        2 => [Character::control(0xfd), Character::control(0xf7)],
        _ => rng.random::<[u8; 2]>().map(Character::data),
    };
    (0..count / 2).flat_map(pair).collect()
}
