//! The command line, from the outside.

mod axis;
mod boards;
mod broken_designs;
mod captures;
mod code_files;
mod definitions;
mod ethernet;
mod generated_files;
mod help;
mod idle_marks;
mod line_options;
mod manifests;
mod packets;
mod proofs;
mod refusals;
#[cfg(unix)]
mod signals;
mod simulation;
mod support;
mod sweeps;
mod synthesis;
#[cfg(unix)]
mod toolchains;
mod word_files;
