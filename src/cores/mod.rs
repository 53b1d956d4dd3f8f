//! The hardware. Each family has a parameter type whose methods give its [`Design`]s.

pub(crate) mod common;
pub(crate) mod contract;
mod design;
pub(crate) mod fec;
pub(crate) mod ternary;
pub(crate) mod transcode;

pub use design::Design;
pub use fec::{Method, Phases, SyncOptions};
pub use ternary::TernaryOptions;
pub use transcode::{Header, TranscodeOptions};
