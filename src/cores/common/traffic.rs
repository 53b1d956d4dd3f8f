//! Random traffic and line faults for stimuli.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::cores::contract::{Beat, Stimulus};
use crate::hdl::Word;
use crate::model::pcs::tables::{BLOCK_TYPES, CONTROL_CODES, ORDERED_SET_CODES, START, TERMINATE};
use crate::model::pcs::{Block, Framer, Xgmii};

/// Characters that make a control block of any type, with any valid codes.
pub fn control_characters(rng: &mut impl Rng) -> Xgmii {
    let kinds = BLOCK_TYPES[rng.random_range(0..BLOCK_TYPES.len())].characters;
    let bytes = kinds.map(|kind| match kind {
        b'C' => CONTROL_CODES.choose(rng).map_or(0, |entry| entry.0),
        b'O' => ORDERED_SET_CODES.choose(rng).map_or(0, |entry| entry.0),
        b'S' => START,
        b'T' => TERMINATE,
        _ => rng.random(),
    });
    let ctrl = kinds.iter().rev().fold(0, |ctrl, &kind| ctrl << 1 | u8::from(kind != b'D'));
    Xgmii { data: u64::from_le_bytes(bytes), ctrl }
}

/// A block with a bad header, a bad type or one wrong bit.
pub fn damaged(block: Block, rng: &mut impl Rng) -> Block {
    match rng.random_range(0..4) {
        0 => Block { sync: block.sync ^ 1 << rng.random_range(0..2), ..block },
        1 => Block::control(block.payload ^ u64::from(rng.random::<u8>())),
        _ => Block { payload: block.payload ^ 1 << rng.random_range(0..64), ..block },
    }
}

/// Sound blocks, with a share of control blocks that is anything from none to all.
pub fn sound_blocks(count: usize, rng: &mut impl Rng) -> Vec<Block> {
    let control_share = rng.random_range(-0.15..1.15f64).clamp(0.0, 1.0);
    let block = |_| match rng.random_bool(control_share) {
        true => control_characters(rng).encode(),
        false => Block::data(rng.random()),
    };
    (0..count).map(block).collect()
}

/// Characters of any kind in any order, some of which no block can carry.
pub fn any_characters(rng: &mut impl Rng) -> Xgmii {
    let word = if rng.random_bool(0.2) {
        Xgmii { data: rng.random(), ctrl: 0 }
    } else {
        control_characters(rng)
    };
    match rng.random_range(0..10) {
        0 => Xgmii { ctrl: word.ctrl ^ 1 << rng.random_range(0..8), ..word },
        1 => Xgmii { data: word.data ^ 1 << rng.random_range(0..64), ..word },
        _ => word,
    }
}

/// Short frames and idles, of which `disorder` of the words are then replaced by anything.
pub fn framed_characters(count: usize, disorder: f64, rng: &mut impl Rng) -> Vec<Xgmii> {
    let mut words = Vec::new();
    while words.len() < count {
        let mut framer = Framer::default();
        for _ in 0..3 {
            words.extend(
                framer
                    .send(&(0..rng.random_range(0..30)).map(|_| rng.random()).collect::<Vec<_>>()),
            );
        }
        words.push(if rng.random() { Xgmii::IDLE } else { Xgmii::LOCAL_FAULT });
    }
    words
        .into_iter()
        .map(|word| if rng.random_bool(disorder) { any_characters(rng) } else { word })
        .collect()
}

/// What happens to a stretch of a line.
#[derive(Clone, Copy)]
pub enum Fault {
    None,
    /// Each bit is wrong with this chance.
    Noise(f64),
    /// Its first bits are dropped.
    Slip(usize),
    /// It is all zeros.
    Dead,
}

impl Fault {
    pub fn applied(self, bits: impl Iterator<Item = bool>, rng: &mut impl Rng) -> Vec<bool> {
        match self {
            Self::None => bits.collect(),
            Self::Noise(chance) => bits.map(|bit| bit != rng.random_bool(chance)).collect(),
            Self::Slip(count) => bits.skip(count).collect(),
            Self::Dead => bits.map(|_| false).collect(),
        }
    }
}

/// The whole words of a line, as input.
pub fn line_words(line: Vec<bool>, width: usize) -> Stimulus {
    let words = 0..line.len() / width;
    Box::new(words.map(move |word| {
        Beat::input(Word::from_bits(line[word * width..][..width].iter().copied()))
    }))
}
