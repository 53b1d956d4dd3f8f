//! What `decode` has corrected, and where it has failed.

use std::ops::RangeInclusive;

use serde::Serialize;

use crate::cli::output::counted;

/// Memory stays constant, so only so many runs of failed blocks are named.
const MOST_RUNS_NAMED: usize = 1000;

/// Failed blocks in a row, counted from 0, and where they are in the output.
#[derive(Serialize)]
struct FailedRun {
    first_block: u64,
    last_block: u64,
    first_byte: u64,
    last_byte: u64,
}

#[derive(Default, Serialize)]
pub struct Tally {
    corrected: u64,
    corrected_blocks: u64,
    pub failed_blocks: u64,
    failed: Vec<FailedRun>,
    #[serde(skip)]
    blocks: u64,
    #[serde(skip)]
    has_short_failure: bool,
}

impl Tally {
    /// The next block, which has these `bytes` of the output. `corrected` is `None` if it failed.
    pub fn add(&mut self, corrected: Option<usize>, bytes: RangeInclusive<u64>, is_short: bool) {
        let (block, (first_byte, last_byte)) = (self.blocks, bytes.into_inner());
        self.blocks += 1;
        if let Some(count) = corrected {
            self.corrected += count as u64;
            self.corrected_blocks += u64::from(count > 0);
            return;
        }
        self.failed_blocks += 1;
        self.has_short_failure = is_short;
        if let Some(run) = self.failed.last_mut().filter(|run| run.last_block + 1 == block) {
            (run.last_block, run.last_byte) = (block, last_byte);
        } else if self.failed.len() < MOST_RUNS_NAMED {
            self.failed.push(FailedRun {
                first_block: block,
                last_block: block,
                first_byte,
                last_byte,
            });
        }
    }

    /// Lines that each begin with a line break. `unit` is what the code corrects.
    pub fn describe(&self, unit: &str) -> String {
        let mut text = format!(
            "\n{} corrected in {}; {} failed",
            counted(self.corrected, unit),
            counted(self.corrected_blocks, "block"),
            counted(self.failed_blocks, "block"),
        );
        let mut unnamed = self.failed_blocks;
        for FailedRun { first_block, last_block, first_byte, last_byte } in &self.failed {
            let blocks = match first_block == last_block {
                true => format!("block {first_block}"),
                false => format!("blocks {first_block} to {last_block}"),
            };
            text += &format!(
                "\nfailed: {blocks}, uncorrected in bytes {first_byte} to {last_byte} of the output"
            );
            unnamed -= last_block + 1 - first_block;
        }
        text.extend((unnamed > 0).then(|| format!("\nfailed: {unnamed} more")));
        if self.failed_blocks == self.blocks && self.blocks > 1 {
            text += "\nnote: every block failed; check --code and --interleave, and that the file is not compressed";
        } else if self.has_short_failure {
            text += "\nnote: the last block is short and failed; the file may have been cut off";
        }
        text
    }
}
