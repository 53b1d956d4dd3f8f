//! Senders and receivers composed of cores.

pub(crate) mod baser;
pub(crate) mod baser_fec;
mod client;
mod client_decoder;
mod contract;
mod credit;
mod damage;
pub(crate) mod elastic;
mod fault_pacer;
pub(crate) mod fec;
pub(crate) mod form;
pub(crate) mod forty_gig;
mod line;
mod link;
pub(crate) mod mux;
pub(crate) mod otn;
mod pair;
pub(crate) mod pon;
#[cfg(test)]
mod tests;
pub(crate) mod transcode;
pub(crate) mod xaui;

pub(crate) use client::{Client, ClientWord};
pub(crate) use contract::{ClientToLine, LineLink, LineToClient, LinkModel};
pub(crate) use damage::{Damage, ErrorWords, Status};
pub use fec::{FecLinkOptions, LineCode};
pub(crate) use line::{Correction, Line, Protection};
pub(crate) use link::Fit;
pub use link::Link;
pub use pon::pon;
