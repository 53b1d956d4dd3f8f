//! Golden models, in plain Rust. Each states its code the obvious way, and is usable as a
//! software codec.

pub(crate) mod bit_queue;
pub(crate) mod bits;
pub mod block34;
pub(crate) mod clause74;
pub mod code8b10b;
pub mod fec;
pub(crate) mod gearbox;
pub(crate) mod lanes;
pub mod mux;
pub(crate) mod otn;
pub mod pcs;
pub(crate) mod pon;
pub mod prbs;
pub(crate) mod rsfec;
pub mod scrambler;
pub mod ternary;
pub mod transcode;
pub mod transcode257;
pub(crate) mod xaui;
