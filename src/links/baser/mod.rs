//! The `baser` link: 10GBASE-R.

pub(super) mod bench;
pub(super) mod designs;
pub(crate) mod options;
