//! One bench over four simulators. It compares every output with the golden model in every
//! clock, under random gaps in the input and a reset in mid-stream.

pub(crate) mod axis_driver;
pub(crate) mod backend;
mod bench_files;
mod capture;
mod checker;
pub(crate) mod driver;
mod frames;
mod ledger;
pub(crate) mod line;
mod link_check;
mod looped_line;
mod packet_check;
mod packet_driver;
pub(crate) mod replay;
mod report;
mod run;
pub(crate) mod self_check;
mod settings;
pub(crate) mod sweep;
pub(crate) mod template;
#[cfg(test)]
mod tests;
pub(crate) mod virtual_board;
mod word_reader;
pub(crate) mod word_writer;

pub use backend::Backend;
pub use frames::Traffic;
pub use line::Channel;
pub use report::{
    CaptureCounts, FrameCounts, LineCounts, Mismatch, MuxCounts, Report, TributaryCounts,
};
pub use run::{carry, check};
pub use settings::Settings;
