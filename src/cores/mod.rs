//! The hardware. Each family has a parameter type whose methods give its [`Design`]s, or, if it has
//! no parameters, a module of functions that do.

// A family's folder holds `options.rs`, which builds no hardware; `designs.rs`, with the data
// sheets and the methods that give designs; the blocks; `bench.rs`, with the models at the ports and
// the stimuli; and its tests.

pub(crate) mod axis;
pub mod block34;
pub(crate) mod clause74;
pub(crate) mod code8b10b;
pub(crate) mod common;
pub(crate) mod contract;
pub(crate) mod definition;
mod design;
mod embedded;
#[cfg(test)]
mod example;
pub(crate) mod fec;
pub(crate) mod lanes;
pub(crate) mod line;
mod manifest;
pub(crate) mod mux;
pub(crate) mod otu;
pub(crate) mod packet;
pub(crate) mod parameter;
pub(crate) mod pcs;
pub mod pon;
mod port;
pub(crate) mod prbs;
pub(crate) mod rsfec;
pub(crate) mod ternary;
pub(crate) mod transcode;
pub(crate) mod transcode257;
pub mod xaui;

pub use crate::hdl::Target;
pub use clause74::Clause74Options;
pub use code8b10b::{Code8b10bOptions, CommaSync};
pub use design::Design;
pub(crate) use design::Subject;
pub use embedded::Embedded;
pub use fec::{CodecOptions, Method, Phases, SyncOptions};
pub use lanes::LanesOptions;
pub use line::{GearboxOptions, ScramblerOptions};
pub use manifest::Manifest;
pub use mux::MuxOptions;
pub use otu::OtuOptions;
pub use packet::PacketOptions;
pub use pcs::{PcsOptions, Width};
pub use pon::PonOptions;
pub use port::{Port, PortDirection};
pub use prbs::PrbsOptions;
pub use rsfec::{RsFecOptions, RsFecStandard};
pub use ternary::TernaryOptions;
pub use transcode::{Header, TranscodeOptions};
