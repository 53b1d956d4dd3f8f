//! Rebuilds a word from its fields, in a layout chosen by a key such as a block type.

mod codes;
mod layout;
mod router;
mod wiring;

pub use codes::{Code, CodeSet};
pub use layout::{Key, Piece, Recoding};
pub use router::Recoder;
