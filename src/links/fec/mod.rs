//! The `fec` link: XGMII, 64b/66b, (64N+1)B, scrambler, whole groups in each codeword, FEC, mask.
//! Finding the codewords also finds the groups, so the line has no markers.

mod bench;
mod buffered_packer;
mod demapper;
mod designs;
mod gatherer;
mod message_counter;
pub(crate) mod options;
mod packer;
mod receiver;
mod rows;
pub(super) mod sender;
mod sender_model;
mod unpacker;

pub(crate) use options::FORM;
pub use options::{FecLinkOptions, LineCode};
