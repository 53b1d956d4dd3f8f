//! The Verilog printer.

mod ecp5;
mod expression;
mod library;
mod memory;
mod nodes;
mod print;
mod process;
mod xor_matrix;

pub use library::write;
