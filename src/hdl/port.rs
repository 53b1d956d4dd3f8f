//! The ports of a block, whatever its type.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use rust_hdl::core::prelude::AtomKind;
use serde::Serialize;

use super::word::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    In,
    Out,
}

impl Direction {
    /// Of rust-hdl's `In`, `Out` or `Local`.
    pub(super) fn of<D: rust_hdl::core::prelude::Direction>() -> Option<Self> {
        match D::KIND {
            AtomKind::InputParameter => Some(Self::In),
            AtomKind::OutputParameter => Some(Self::Out),
            _ => None,
        }
    }

    pub fn opposite(self) -> Self {
        if self == Self::In { Self::Out } else { Self::In }
    }
}

impl std::fmt::Display for Direction {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(if *self == Self::In { "in" } else { "out" })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct PortInfo {
    pub name: &'static str,
    pub direction: Direction,
    pub width: usize,
}

impl PortInfo {
    /// The one clock besides `clk` that counts among a design's ports. A simulator that is given a 1
    /// for it gives it an edge in place of `clk`.
    pub const CLIENT_CLOCK: &str = "client_clk";

    /// Whether an input that is not used must be tied high.
    pub fn is_high_at_rest(&self) -> bool {
        self.name == "signal_ok"
    }

    pub const CLOCK: Self = Self { name: "clk", direction: Direction::In, width: 1 };

    /// Names come only from the fields of blocks, so they are few, and each is kept for good.
    pub(super) fn new(name: &str, direction: Direction, width: usize) -> Self {
        static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let name = names.get(name).copied().unwrap_or_else(|| name.to_owned().leak());
        names.insert(name);
        Self { name, direction, width }
    }
}

/// A port under rust-hdl's simulator.
pub trait Port {
    fn name(&self) -> &str;
    fn is_input(&self) -> bool;
    fn read(&self) -> Word;
    fn drive(&mut self, value: &Word);
}
