//! The computer that linesmith runs on: its files and its programs.

mod files;
mod program;

pub use files::{StagedFile, cache_folder, make_folder, scratch_folder, write_file};
pub use program::Program;
