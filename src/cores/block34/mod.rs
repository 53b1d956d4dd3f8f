//! 32b/34b: `block34-enc` and `block34-dec`.

mod bench;
pub(crate) mod decoder;
mod designs;
pub(crate) mod encoder;
#[cfg(test)]
mod tests;

pub use designs::{decoder, encoder};
