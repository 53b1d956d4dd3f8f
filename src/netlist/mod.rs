//! The one lowered form of a design, and its readers.
//!
//! rust-hdl's own Verilog can disagree with its simulation. The netlist keeps Rust's precedence and
//! widths, and refuses a block whose Verilog would behave differently from its Rust.
//!
//! `elaborate` takes each block through `symbols` (what it declares), `lower` (a typed tree with
//! loops unrolled and constants folded), `delays` and `check` (no latch, no stale read).

mod check;
mod delays;
mod elaborate;
mod expr;
mod fault;
mod lower;
mod module;
mod names;
mod path;
pub mod simulator;
mod symbols;
#[cfg(test)]
mod tests;
pub mod verilog;

pub use module::Module;
pub use names::is_reserved;
