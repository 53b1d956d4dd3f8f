//! The Verilog printer.

mod counts;
mod ecp5;
mod expression;
mod library;
mod memory;
mod nodes;
mod outline;
mod print;
mod process;
mod statements;
mod tidy;
mod wrap;
mod xor_matrix;

pub use library::write;
