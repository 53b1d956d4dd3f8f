//! The four PCS lanes of 40GBASE-R (IEEE 802.3 Clause 82): `lanes-tx` and `lanes-rx`.

mod bench;
mod ber_monitor;
mod bip;
mod block_sync;
#[cfg(test)]
mod contract_tests;
mod designs;
mod deskew;
pub(crate) mod marker_inserter;
mod marker_lock;
pub(crate) mod options;
pub(crate) mod ports;
pub(crate) mod receiver;
#[cfg(test)]
mod tests;
mod transmitter;

pub use options::LanesOptions;
