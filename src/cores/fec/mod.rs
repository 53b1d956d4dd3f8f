//! Forward error correction: the boundary search `fec-sync`.

mod check_space;
pub(crate) mod sync;

pub use sync::{Method, Phases, SyncOptions};
