//! AXI4-Stream around any core.

pub(crate) mod bench;
pub(crate) mod designs;
pub(crate) mod options;
mod packing;
pub(crate) mod queues;
mod skid_buffer;
mod wrapper;
