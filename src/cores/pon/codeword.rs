//! How a frame's codeword falls into the words of the codec.

use crate::cores::fec::options::Codec;
use crate::model::block34;
use crate::model::fec::Mask;
use crate::model::pon::{self, PARITY_BLOCKS, PAYLOAD_BLOCKS, ZERO_BITS};

/// One symbol a clock would need 250 clocks for a frame of 204.
pub const CODEC_BITS: usize = 16;
pub const MESSAGE_WORDS: usize = (ZERO_BITS + PAYLOAD_BLOCKS * block34::BITS) / CODEC_BITS;
pub const CODEC_WORDS: usize = MESSAGE_WORDS + 2 * PARITY_BLOCKS;

pub fn codec() -> Codec {
    Codec { code: pon::code(), parallel: CODEC_BITS / 8, mask: Mask::None.into() }
}

/// Where each word of the codeword ends on a line whose payload begins at bit `start`.
pub fn codec_word_ends(start: usize) -> Vec<usize> {
    let message = (1..=MESSAGE_WORDS).map(|words| words * CODEC_BITS - ZERO_BITS);
    let blocks = (1..=PARITY_BLOCKS).map(|blocks| (PAYLOAD_BLOCKS + blocks) * block34::BITS);
    message.chain(blocks.flat_map(|end| [end - CODEC_BITS, end])).map(|end| start + end).collect()
}
