//! Four lanes as the value of a port.

use crate::cores::pcs::options::BLOCK_BITS;
use crate::cores::pcs::ports::block_of;
use crate::hdl::prelude::{Shape, Word};
use crate::model::lanes::{LANES, Row};

/// 66 bits of each lane, lane 0 lowest.
pub const ROW: Shape = Shape { lanes: LANES, lane_width: BLOCK_BITS };

pub fn row_word(row: Row) -> Word {
    Word::concat(&row.map(Word::from))
}

pub fn row_of(word: &Word) -> Row {
    std::array::from_fn(|lane| block_of(&word.slice(lane * BLOCK_BITS..(lane + 1) * BLOCK_BITS)))
}
