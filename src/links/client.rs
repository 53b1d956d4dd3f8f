//! What a link carries.

use crate::model::pcs::Xgmii;
use crate::model::xaui::{LANE_BITS, Lanes};

/// What is at a link's `in_` and `out_` ports. Each link names its usual one in a constant `CLIENT`,
/// which gives the options of `sim`. The bench's traffic and the tester's load suit the one it has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Client {
    /// Ethernet in 66-bit blocks, which go from the sender straight to the receiver.
    Blocks,
    /// Ethernet in XGMII words.
    Xgmii,
    /// Ethernet in one lane of 8b/10b.
    Gigabit,
    /// Ethernet in four lanes of 8b/10b.
    Xaui,
    /// Ethernet in the four lanes of 40GBASE-R, at a rate of its own.
    FortyGigabit,
    /// Bit streams, each with a clock of its own.
    Tributaries,
}

impl Client {
    pub fn crosses_a_line(self) -> bool {
        self != Self::Blocks
    }
}

/// The data port of a client side, and above it the control port if there is one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ClientWord(pub u128);

impl From<Xgmii> for ClientWord {
    fn from(word: Xgmii) -> Self {
        Self(u128::from(word.data) | u128::from(word.ctrl) << 64)
    }
}

impl From<ClientWord> for Xgmii {
    fn from(word: ClientWord) -> Self {
        Self { data: word.0 as u64, ctrl: (word.0 >> 64) as u8 }
    }
}

impl From<Lanes> for ClientWord {
    fn from(lanes: Lanes) -> Self {
        Self(lanes.iter().rev().fold(0, |word, &lane| word << LANE_BITS | u128::from(lane)))
    }
}

impl From<ClientWord> for Lanes {
    fn from(word: ClientWord) -> Self {
        std::array::from_fn(|lane| (word.0 >> (LANE_BITS * lane)) as u64 % (1 << LANE_BITS))
    }
}
