//! 8b/10b (IEEE 802.3 Clause 36). In a word, bit 0 is bit *a*, which is sent first.

pub(crate) mod receiver;
pub(crate) mod tables;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use tables::SubBlock;

/// A data byte, or a control character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Character {
    /// For Dx.y or Kx.y, x + 32y.
    pub byte: u8,
    /// It is K, not D.
    pub is_control: bool,
}

impl Character {
    /// K28.5.
    pub const COMMA: Self = Self::control(0xbc);
    /// K30.7.
    pub const ERROR: Self = Self::control(0xfe);
    /// D16.2 ends an idle that began at negative disparity.
    pub(crate) const IDLE_END: Self = Self::data(0x50);
    /// D5.6 ends one that began at positive disparity.
    pub(crate) const MENDING_IDLE_END: Self = Self::data(0xc5);

    /// Dx.y.
    pub const fn data(byte: u8) -> Self {
        Self { byte, is_control: false }
    }

    /// Kx.y. The coders send K30.7 in place of one that is not among the twelve.
    pub const fn control(byte: u8) -> Self {
        Self { byte, is_control: true }
    }

    pub(crate) fn exists(self) -> bool {
        !self.is_control || tables::CONTROL_BYTES.contains(&self.byte)
    }

    pub(crate) fn or_error(self) -> Self {
        if self.exists() { self } else { Self::ERROR }
    }

    pub(crate) fn can_end_an_idle(self) -> bool {
        self == Self::IDLE_END || self == Self::MENDING_IDLE_END
    }
}

/// Turns characters into words. It starts at negative disparity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Encoder {
    pub(crate) is_positive: bool,
}

impl Encoder {
    /// The ten bits of a character.
    #[inline]
    pub fn encode(&mut self, character: Character) -> u16 {
        let (word, is_positive) = WORDS[usize::from(self.is_positive)]
            [usize::from(character.is_control)][usize::from(character.byte)];
        self.is_positive = is_positive;
        word
    }

    /// The rules of the code, of which [`WORDS`] keeps the answers.
    fn encode_by_rule(&mut self, character: Character) -> u16 {
        let Character { byte, is_control } = character.or_error();
        // A control character's two words are each other's complement.
        let is_inverted = is_control && self.is_positive;
        let before = self.is_positive && !is_inverted;
        let six = SubBlock::six(byte & 31, is_control).at(before);
        let between = six.leaves().unwrap_or(before);
        let mut four = SubBlock::four(byte >> 5).at(between);
        let makes_run_of_five = [0, 31].contains(&(six.bits >> 4 | (four.bits & 7) << 2));
        if byte >> 5 == 7 && (is_control || makes_run_of_five) {
            four = SubBlock::ALTERNATE_SEVEN.at(between);
        }
        self.is_positive = four.leaves().unwrap_or(between) != is_inverted;
        (six.bits | four.bits << 6) ^ if is_inverted { 0x3ff } else { 0 }
    }
}

/// A ten-bit word, and whether the disparity after it is positive.
type Encoded = (u16, bool);

/// For negative and then positive disparity, each data byte and then each control byte.
static WORDS: LazyLock<[[[Encoded; 256]; 2]; 2]> = LazyLock::new(|| {
    let encoded =
        |mut encoder: Encoder, character| (encoder.encode_by_rule(character), encoder.is_positive);
    [false, true].map(|is_positive| {
        [Character::data, Character::control].map(|character| {
            std::array::from_fn(|byte| encoded(Encoder { is_positive }, character(byte as u8)))
        })
    })
});

/// An [`Encoder`] that leaves every idle at negative disparity, whichever idle it is given.
#[derive(Default)]
pub(crate) struct IdleMender {
    encoder: Encoder,
    follows_comma: bool,
}

impl IdleMender {
    pub fn encode(&mut self, mut character: Character) -> u16 {
        if self.follows_comma && character.can_end_an_idle() {
            character = match self.encoder.is_positive {
                true => Character::IDLE_END,
                false => Character::MENDING_IDLE_END,
            };
        }
        self.follows_comma = character == Character::COMMA;
        self.encoder.encode(character)
    }
}

/// For negative and then positive disparity, what each word means.
static MEANINGS: LazyLock<[[Option<Character>; 1024]; 2]> = LazyLock::new(|| {
    [false, true].map(|is_positive| {
        let mut meanings = [None; 1024];
        let controls = tables::CONTROL_BYTES.map(Character::control);
        for character in (0..=255).map(Character::data).chain(controls) {
            meanings[usize::from(Encoder { is_positive }.encode(character))] = Some(character);
        }
        meanings
    })
});

/// Whether the disparity after each word is positive; `None` if it stays as it was.
static DISPARITIES: LazyLock<[Option<bool>; 1024]> = LazyLock::new(|| {
    std::array::from_fn(|word| {
        let [six, four] =
            [(word, 6), (word >> 6, 4)].map(|(bits, width)| SubBlock::received(bits as u16, width));
        four.leaves().or(six.leaves())
    })
});

/// Turns aligned words into characters. It starts at negative disparity.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decoder {
    pub(crate) is_positive: bool,
}

impl Decoder {
    /// Decodes the low ten bits; `None` is a code or disparity error. The disparity follows the
    /// bits even then, so it recovers by itself.
    #[inline]
    pub fn decode(&mut self, word: u16) -> Option<Character> {
        let word = usize::from(word & 0x3ff);
        let meaning = MEANINGS[usize::from(self.is_positive)][word];
        self.is_positive = DISPARITIES[word].unwrap_or(self.is_positive);
        meaning
    }
}
