//! The computer that linesmith runs on: its files, its programs and its cores.

mod files;
mod parallel;
mod program;

pub use files::{StagedFile, cache_folder, make_folder, scratch_folder, write_file};
pub use parallel::on_all_cores;
pub use program::Program;
