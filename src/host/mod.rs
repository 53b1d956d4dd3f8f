//! The computer that linesmith runs on: its files, its programs and its cores.

mod files;
mod leftovers;
mod parallel;
mod paths;
mod process_tree;
mod program;

pub use files::{
    StagedFile, cache_folder, decode_text, make_folder, read_text, scratch_folder,
    scratch_folder_in, write_file,
};
pub use leftovers::{Supervisor, Temporary, clear_away, supervise_children};
pub use parallel::on_all_cores;
pub use paths::{
    Input, STANDARD_STREAM, is_same_output, is_standard_error, is_standard_output,
    require_distinct, would_overwrite,
};
pub use program::{Process, Program};
