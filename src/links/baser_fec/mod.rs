//! The `baser` link with a standard's FEC below its scrambler, and the choice of that FEC.

mod bench;
mod choices;
mod designs;
mod options;
mod receiver;
mod sender;

pub(crate) use options::FORM;
