//! The command line, from the outside.

mod boards;
mod captures;
mod generated_files;
mod refusals;
mod simulation;
mod support;
mod synthesis;
