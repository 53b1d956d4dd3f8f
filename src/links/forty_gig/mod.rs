//! A 40GBASE-R client of a line that has its own rate: four lanes to unscrambled blocks, and back.

pub(crate) mod blocks_to_lanes;
mod idle_deleter;
mod idle_inserter;
pub(crate) mod lanes_to_blocks;
mod levels;
mod packer;
mod rate_adapter;
#[cfg(test)]
mod tests;
