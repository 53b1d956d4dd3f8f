//! From a design to files, and through Yosys and nextpnr.

pub(crate) mod build;
mod constraints;
pub(crate) mod flash;
mod generate;
mod place_and_route;
mod synth;
pub(crate) mod toolchain;

pub use generate::{generate, manifest};
pub use synth::{SynthReport, SynthSettings, synthesise};
