//! The hardware. Each family has a parameter type whose methods give its [`Design`]s.

pub(crate) mod common;
pub(crate) mod contract;
mod design;
pub(crate) mod fec;
pub(crate) mod line;
pub(crate) mod pcs;
pub(crate) mod prbs;
pub(crate) mod ternary;
pub(crate) mod transcode;
mod transcode257;

pub use design::Design;
pub(crate) use design::Subject;
pub use fec::{CodecOptions, Method, Phases, SyncOptions};
pub use line::{GearboxOptions, ScramblerOptions};
pub use pcs::{PcsOptions, Width};
pub use prbs::PrbsOptions;
pub use ternary::TernaryOptions;
pub use transcode::{Header, TranscodeOptions};
