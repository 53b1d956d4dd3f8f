//! General parts. `Lookup`, `XorMatrix` and the memories are nodes of the netlist, and the others
//! are ordinary blocks.

mod all_ones;
mod lookup;
#[cfg(test)]
mod memory_tests;
mod mux;
mod ram;
mod rom;
mod sizes;
#[cfg(test)]
mod tests;
mod xor_matrix;
mod xor_pipe;
mod xor_tree;

pub use super::matrix::{Matrix, quads, without_pairs};
pub use super::node::{Case, Reading, Title};
pub use all_ones::AllOnes;
pub use lookup::Lookup;
pub use mux::{Mux, PipelinedMux};
pub use ram::Ram;
pub use rom::Rom;
pub use sizes::{LUT_INPUTS, STAGE_FAN_IN};
pub use xor_matrix::XorMatrix;
pub use xor_pipe::XorPipe;
pub use xor_tree::XorTree;
