//! The encoder of blocks.
//!
//! A block is its message times x^r, plus the remainder of that modulo the generator G. So it is also
//! G times the quotient, which has one symbol for each of the message. Wherever in a word the message
//! ends, zeroing the quotient from there on makes the parity follow it, with no shifter.

mod divider;
mod multiplier;
mod parity_slots;
mod top;

pub use multiplier::series_product;
pub use top::BlockEncoder;
