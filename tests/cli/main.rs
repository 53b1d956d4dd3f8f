//! The command line, from the outside.

mod boards;
mod captures;
mod generated_files;
mod proofs;
mod refusals;
mod simulation;
mod support;
mod sweeps;
mod synthesis;
