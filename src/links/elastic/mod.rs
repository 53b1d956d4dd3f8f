//! `--elastic`: a buffer on each half of a link, behind which XGMII has its own clock and no handshake.

mod buffer;
mod deleter;
mod designs;
mod levels;
pub(super) mod options;
mod reader;
mod top;
mod writer;
