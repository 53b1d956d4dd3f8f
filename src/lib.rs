//! Generates FPGA cores for line coding and forward error correction, checks them clock by clock
//! against golden models, and measures them on Lattice ECP5 parts.
//!
//! Choose parameters in [`cores`] to get a [`Design`](cores::Design). [`flow::generate`] writes
//! its files, [`sim::check`] simulates it and [`flow::synthesise`] measures it. The golden models
//! in [`model`] also serve as software codecs.

#![warn(missing_docs)]

pub mod bsp;
#[doc(hidden)]
pub mod cli;
pub mod cores;
mod error;
pub mod flow;
mod hdl;
mod host;
pub mod links;
pub mod model;
mod netlist;
mod number;
pub mod sim;
mod tester;
#[cfg(test)]
mod testing;

pub use error::{Error, ParameterError};
