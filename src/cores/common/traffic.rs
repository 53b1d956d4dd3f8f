//! Random 64b/66b traffic for stimuli.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::model::pcs::tables::{BLOCK_TYPES, CONTROL_CODES, ORDERED_SET_CODES, START, TERMINATE};
use crate::model::pcs::{Block, Xgmii};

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
