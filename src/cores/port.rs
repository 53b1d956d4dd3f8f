//! The ports of a design's top module, as its users see them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::hdl::{Direction, PortInfo};

/// A port of a design's top module. [`Design::ports`](super::Design::ports) lists them.
#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
#[serde(expecting = "a port with a name, a direction and a width")]
#[non_exhaustive]
pub struct Port {
    /// Its name in the Verilog.
    pub name: String,
    /// Whether it is an input or an output.
    pub direction: PortDirection,
    /// In bits.
    pub width: usize,
    /// What the Verilog's header says of it. A [`Manifest`](super::Manifest) does not hold that,
    /// so there it is empty, and it does not count when ports are compared.
    #[serde(skip)]
    pub meaning: String,
}

impl PartialEq for Port {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, self.direction, self.width) == (&other.name, other.direction, other.width)
    }
}

impl Port {
    pub(super) fn new(port: &PortInfo, meaning: &str) -> Self {
        let direction = match port.direction {
            Direction::In => PortDirection::In,
            Direction::Out => PortDirection::Out,
        };
        Self { name: port.name.into(), direction, width: port.width, meaning: meaning.into() }
    }
}

/// Which way a [`Port`] faces. It prints as `in` or `out`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PortDirection {
    /// The design reads it.
    In,
    /// The design drives it.
    Out,
}

impl fmt::Display for PortDirection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::In => "in",
            Self::Out => "out",
        })
    }
}
