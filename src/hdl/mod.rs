//! The language over rust-hdl: blocks, signals whose width is chosen at run time, streams and a few
//! general parts. `docs/architecture.md` shows how to write a block with them.

mod atom;
mod constant;
mod declare;
mod domain;
pub mod field;
mod matrix;
mod named;
pub mod node;
mod optional;
pub mod parts;
mod port;
mod scalar;
mod slice;
mod socket;
mod stages;
mod stream;
mod target;
#[cfg(test)]
mod tests;
mod timing;
mod vector;
mod word;

pub use constant::Fixed;
pub use domain::{ClockIn, ClockLevel, Reset};
pub use field::Hardware;
pub use optional::Optional;
pub use port::{Direction, PortInfo};
pub use socket::Socket;
pub use stages::power_up_value;
pub use target::Target;
pub use timing::{Latency, Timing};
pub use word::{Word, index_bits};

/// Everything that the file of a hardware block needs.
pub mod prelude {
    pub use super::constant::{Const, Fixed as _, Plain};
    pub(crate) use super::declare::{block, clock, comment, record};
    pub use super::domain::ClockIn;
    pub use super::named::Named;
    pub use super::scalar::{BitDelay, Flag, FlagDelay, PortIf, Wire};
    pub use super::slice::{Lane, Shape};
    pub use super::stream::{Layout, Marks, Stream};
    pub use super::timing::{Clocks, Latency, beside};
    pub use super::vector::{Bus, Delay, Reg};
    pub use super::word::{Word, index_bits};
    pub use rust_hdl::core::prelude::{
        In, Logic, LogicBlock, Out, ast, block, hdl_gen, logic, probe,
    };
}
