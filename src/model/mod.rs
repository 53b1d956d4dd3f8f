//! Golden models, in plain Rust. Each states its code the obvious way, and is usable as a
//! software codec.

pub(crate) mod bits;
pub mod fec;
pub(crate) mod gearbox;
pub mod pcs;
pub mod prbs;
pub mod scrambler;
pub mod ternary;
pub mod transcode;
pub mod transcode257;
