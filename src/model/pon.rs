//! The PON frame: a delimiter, 51 blocks of 32b/34b, and the parity of RS(250,218).

use std::collections::VecDeque;

use super::bits::low_mask;
use super::block34;
use super::code8b10b::Character;
use super::fec::Code;
use super::scrambler::Scrambler;

pub const FRAME_WORDS: usize = 204;
pub const PAYLOAD_BLOCKS: usize = 51;
pub const PARITY_BLOCKS: usize = 8;
/// They begin the message, and are not sent.
pub const ZERO_BITS: usize = 10;
pub const DELIMITER: u64 = 0b1110001101110100010101101001001100u64.reverse_bits() >> 30;
/// Wrong bits that a delimiter may have.
pub const TOLERANCE: usize = 3;
pub const MISSES_TO_UNLOCK: usize = 4;
/// The descrambler carries an error on for 58 bits, into this many blocks.
const TAINTED_BLOCKS: usize = 2;
/// The words after a delimiter's last that are sure to hold the rest of its frame.
pub const BODY_WORDS: usize = 201;
const PAYLOAD_BITS: usize = PAYLOAD_BLOCKS * block34::BITS;

pub fn code() -> Code {
    "rs250".parse().expect("rs250 is a preset")
}

fn bits_of(value: u64, count: usize) -> impl Iterator<Item = bool> {
    (0..count).map(move |bit| value >> bit & 1 == 1)
}

fn value_of(bits: &[bool]) -> u64 {
    bits.iter().rev().fold(0, |value, &bit| value << 1 | u64::from(bit))
}

pub struct Sender {
    code: Code,
    scrambler: Option<Scrambler>,
    characters: Vec<Character>,
    message: Vec<bool>,
    /// The bits that are known and not yet taken.
    pub line: VecDeque<bool>,
}

impl Sender {
    pub fn new(scrambles: bool) -> Self {
        Self {
            code: code(),
            scrambler: scrambles.then(Scrambler::default),
            characters: Vec::new(),
            message: vec![false; ZERO_BITS],
            line: bits_of(DELIMITER, block34::BITS).collect(),
        }
    }

    pub fn send(&mut self, character: Character) {
        self.characters.push(character);
        let Ok(four) = self.characters[..].try_into() else { return };
        self.characters.clear();
        let start = self.message.len();
        self.message.extend(bits_of(block34::encode(four), block34::BITS));
        let block = &mut self.message[start..];
        if let Some(scrambler) = &mut self.scrambler {
            block[2..].iter_mut().for_each(|bit| *bit = scrambler.scramble(*bit));
        }
        self.line.extend(&*block);
        if self.message.len() == ZERO_BITS + PAYLOAD_BITS {
            let codeword =
                self.code.to_bits(&self.code.encode(&self.code.to_symbols(&self.message)));
            for parity in codeword[self.message.len()..].chunks(32) {
                self.line.extend([false; 2].iter().chain(parity));
            }
            self.line.extend(bits_of(DELIMITER, block34::BITS));
            self.message.truncate(ZERO_BITS);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lock {
    Hunting,
    Confirming,
    Locked { misses: usize },
}

/// What a line word led to.
pub struct Step {
    pub character: Character,
    pub has_missed_delimiter: bool,
    /// A frame has ended: the codeword's bits that were corrected, unless it is uncorrectable.
    pub frame: Option<Option<Vec<bool>>>,
}

pub struct Receiver {
    code: Code,
    /// Words between a delimiter's last and its frame's first character.
    delay: usize,
    /// The latest 43 bits, the oldest lowest.
    recent: u64,
    lock: Lock,
    /// How many bits before the end of a word the delimiter ends.
    lag: usize,
    /// The bits since then.
    body: Vec<bool>,
    descrambler: Option<Scrambler>,
    follows_sound_frame: bool,
    playout: VecDeque<Character>,
}

impl Receiver {
    pub fn new(delay: usize, descrambles: bool) -> Self {
        Self {
            code: code(),
            delay,
            recent: 0,
            lock: Lock::Hunting,
            lag: 0,
            body: Vec::new(),
            descrambler: descrambles.then(Scrambler::default),
            follows_sound_frame: false,
            playout: VecDeque::new(),
        }
    }

    pub fn is_locked(&self) -> bool {
        matches!(self.lock, Lock::Locked { .. })
    }

    pub fn receive(&mut self, word: u16) -> Step {
        let character = self.playout.pop_front().unwrap_or(Character::ERROR);
        let mut step = Step { character, has_missed_delimiter: false, frame: None };
        self.recent = self.recent >> 10 | u64::from(word) << 33;
        self.body.extend(bits_of(word.into(), 10));
        let recent = self.recent;
        let has_delimiter = |lag: usize| {
            let wrong_bits = (recent >> (9 - lag) ^ DELIMITER) & low_mask(block34::BITS);
            wrong_bits.count_ones() as usize <= TOLERANCE
        };
        match (self.lock, self.body.len() / 10) {
            (Lock::Hunting, _) => {
                if let Some(lag) = (0..10).find(|&lag| has_delimiter(lag)) {
                    (self.lock, self.lag) = (Lock::Confirming, lag);
                }
                self.follows_sound_frame = false;
            }
            (Lock::Locked { .. }, BODY_WORDS) => {
                step.frame = Some(self.correct());
                return step;
            }
            (_, ..FRAME_WORDS) => return step,
            _ if has_delimiter(self.lag) => self.lock = Lock::Locked { misses: 0 },
            (Lock::Confirming, _) => self.lock = Lock::Hunting,
            (Lock::Locked { misses }, _) => {
                step.has_missed_delimiter = true;
                self.lock = match misses + 1 {
                    MISSES_TO_UNLOCK => Lock::Hunting,
                    misses => Lock::Locked { misses },
                };
            }
        }
        self.body.drain(..self.body.len() - self.lag);
        step
    }

    fn correct(&mut self) -> Option<Vec<bool>> {
        let (payload, parity) = self.body.split_at(PAYLOAD_BITS);
        let parity = parity.chunks(block34::BITS).take(PARITY_BLOCKS).flat_map(|block| &block[2..]);
        let received: Vec<_> =
            [false; ZERO_BITS].iter().chain(payload).chain(parity).copied().collect();
        let decoded = self.code.decode(&self.code.to_symbols(&received));
        let corrected = decoded.map(|symbols| self.code.to_bits(&symbols));
        let corrected = corrected.filter(|bits| !bits[..ZERO_BITS].contains(&true));
        let tainted =
            if self.follows_sound_frame || self.descrambler.is_none() { 0 } else { TAINTED_BLOCKS };
        self.follows_sound_frame = corrected.is_some();
        let mut corrected = corrected?;
        let flips =
            corrected.iter().zip(received).map(|(&bit, received)| bit != received).collect();

        self.playout.resize(self.delay - BODY_WORDS, Character::ERROR);
        let blocks = corrected[ZERO_BITS..][..PAYLOAD_BITS].chunks_mut(block34::BITS);
        for (index, block) in blocks.enumerate() {
            if let Some(descrambler) = &mut self.descrambler {
                block[2..].iter_mut().for_each(|bit| *bit = descrambler.descramble(*bit));
            }
            let characters = block34::decode(value_of(block)).filter(|_| index >= tainted);
            self.playout.extend(characters.unwrap_or([Character::ERROR; 4]));
        }
        Some(flips)
    }
}
