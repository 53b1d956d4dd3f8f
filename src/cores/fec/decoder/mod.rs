//! `fec-dec`: syndromes, key equation, search for the errors, and only then the output, because a
//! frame that cannot be corrected must leave unchanged. The packet decoders have the same stages.

mod chien_search;
mod erasure_passes;
mod error_check;
mod field_logic;
mod forney;
mod frame;
mod frame_store;
mod long_delay;
mod solver;
mod solver_bank;
mod solver_cell;
mod syndromes;
mod top;

pub use chien_search::ChienSearch;
pub use field_logic::{FieldMultiples, FieldMultiplier};
pub use forney::{Forney, inverses};
pub use frame::Frame;
pub use frame_store::FrameStore;
pub use solver_bank::SolverBank;
pub use syndromes::Syndromes;
pub use top::{Extras, FecDecoder};
