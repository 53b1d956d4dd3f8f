//! The `mux` link: tributaries over a 4B3T line.

mod bench;
mod designs;
pub(crate) mod options;

pub(crate) use options::FORM;
