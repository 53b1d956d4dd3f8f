//! The `xaui` link: four lanes of 8b/10b to 10GBASE-R, and back.

mod bench;
mod bridge;
mod designs;
mod options;

pub(crate) use options::{FORM, fitted};
