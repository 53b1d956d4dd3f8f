//! The `pon` link: gigabit Ethernet over PON frames.

mod bench;
mod designs;
mod options;

pub use designs::pon;
pub(crate) use options::FORM;
