//! Bit-interleaved parity.

use crate::cores::pcs::options::BLOCK_BITS;
use crate::hdl::parts::{Matrix, Title, XorMatrix};

/// From a block to its share of BIP3.
pub fn bip_share() -> XorMatrix {
    let column = |bit: usize| {
        let header = (3..5).contains(&bit).then(|| bit - 3);
        header.into_iter().chain((2 + bit..BLOCK_BITS).step_by(8)).collect()
    };
    XorMatrix::new(
        Title::new("bip_share", "The XOR of a block's bytes, with its header in bits 3 and 4."),
        Matrix { inputs: BLOCK_BITS, rows: (0..8).map(column).collect() },
    )
}
