//! `fec-dec`: syndromes, key equation, search for the errors, and only then the output, because a
//! frame that cannot be corrected must leave unchanged.

mod chien_search;
mod field_logic;
mod forney;
mod frame_store;
mod long_delay;
mod solution;
mod solver;
mod solver_bank;
mod solver_cell;
mod syndromes;
mod top;

pub use top::{Extras, FecDecoder};
