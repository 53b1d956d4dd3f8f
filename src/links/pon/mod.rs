//! The `pon` link: gigabit Ethernet over PON frames.

mod bench;
mod designs;
mod options;

pub(crate) use designs::fitted_pon;
pub use designs::pon;
pub(crate) use options::FORM;
