//! `fec-sync`: finds the frame boundary of a block code with a check that slides a word at a time.

mod bench;
mod dead_line;
mod first_hit;
mod frame_buffer;
mod lock;
mod odds;
mod options;
mod sliding_check;
mod sweep;
pub(crate) mod top;
mod windows;

pub use options::{Method, Phases, SyncOptions};

#[cfg(test)]
mod tests;
