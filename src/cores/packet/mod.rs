//! The packet codecs `rs-enc`, `rs-dec`, `bch-enc` and `bch-dec`, on AXI4-Stream. They put the
//! stages of `fec-enc` and `fec-dec` to work on blocks of any length.
//!
//! A word has a *lane* for each symbol of a packet, and its *keep* bits are set for the first few.

pub(crate) mod bench;
mod cutter;
mod decoder;
mod definition;
pub(crate) mod designs;
mod encoder;
mod end_shift;
mod length_check;
mod line_order;
pub(crate) mod options;
mod outlet;
mod stimulus;
#[cfg(test)]
mod tests;
mod top;

pub(crate) use encoder::series_product;
pub(crate) use line_order::TopBitFirst;
pub use options::PacketOptions;
