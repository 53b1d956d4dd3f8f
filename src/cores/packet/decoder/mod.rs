//! The decoder of blocks.
//!
//! The lanes after a block's end are taken as zeros, which only moves its codewords to higher
//! degrees. The search always covers a full block, of which a short one has the last words.

mod change_counter;
mod corrector;
mod erasure_list;
mod erasure_picker;
mod extent;
mod padding_blanker;
mod solver_rounds;
mod store;
mod top;

pub use top::BlockDecoder;
