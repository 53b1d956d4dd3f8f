//! Reed-Solomon, BCH and other cyclic codes, and the search for their frames on a line.

#[cfg(test)]
mod against_libfec;
mod basis;
mod bch;
mod code;
mod decode;
mod division;
mod field;
mod keys;
mod mask;
mod packet;
#[cfg(test)]
mod packet_tests;
mod parse;
#[cfg(test)]
mod parse_tests;
pub(crate) mod polynomial;
pub(crate) mod search;
#[cfg(test)]
mod tests;

pub(crate) use basis::Basis;
pub use code::Code;
pub(crate) use code::{BitOrder, Roots};
pub(crate) use field::Field;
pub use mask::Mask;
pub(crate) use mask::{FrameMask, MaskState};
pub(crate) use packet::{DEEPEST_INTERLEAVE, DecodedBlock, PacketCode};

/// The most errors that a code may be asked to correct.
const MOST_ERRORS: usize = 64;
