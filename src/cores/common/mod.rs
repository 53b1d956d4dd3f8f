//! Blocks and traffic that several families use.

mod aligner;
mod frame_counter;
mod recoder;
pub mod traffic;

pub use aligner::Aligner;
pub use frame_counter::FrameCounter;
pub use recoder::{Piece, Recoder, Translation};
