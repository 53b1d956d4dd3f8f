//! Correcting rows. The sixteen codewords are divided together as they come, which leaves a short
//! remainder of each. All later stages take the codewords in turn, in one *engine*, or at 32 bytes a
//! clock in two.
//!
//! An engine gives each codeword's errors in nine *slots*, one in each clock: the errors in the order
//! of their places, and then empty slots, of which there is at least one.

mod engine;
mod error_lists;
mod error_values;
mod plan;
mod remainder_store;
mod root_list;
mod row_counters;
mod top;

pub use top::RowDecoder;
