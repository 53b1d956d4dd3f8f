//! The compiled simulator. It evaluates each operation of a netlist once a clock.
//!
//! A netlist passes through `flatten` (one `circuit` of cells), `products` (chains of matrices as
//! one), `order` (what is needed, and when), `translate` (a `program` on 64-bit words) and
//! `machine_code`. The machine code leaves out the resets, so a clock with one is interpreted, as is
//! every clock on a host that cannot run machine code.

mod builder;
mod circuit;
mod clif;
mod compiled;
mod flatten;
mod linear;
mod logic;
mod machine_code;
mod nodes;
mod order;
mod products;
mod program;
mod schedule;
mod simulation;
mod statements;
#[cfg(test)]
mod tests;
mod translate;
mod waveform;

pub use compiled::{Compiled, PortSlots, Visible};
pub use simulation::{Clock, Simulation};
