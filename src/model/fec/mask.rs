//! The sequence that makes a frame boundary unique.

use std::fmt;
use std::str::FromStr;

use crate::error::{ParameterError, named_choices};
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};

/// Frames shorter than this skip the start of the sequence, whose first 40 bits are all ones.
const SHORT_FRAME_BITS: usize = 256;
const SHORT_FRAME_START: usize = 1024;

/// What the sender XORs onto every frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mask {
    /// The pseudo-noise sequence of IEEE 802.3 Clause 74, restarted in each frame.
    #[default]
    Pn,
    /// Nothing, for lines that others define.
    None,
}

named_choices!(Mask, "--mask", { Pn => "pn", None => "none" });

impl Mask {
    /// The mask for a frame of `frame_bits` bits, in sending order.
    pub fn bits(self, frame_bits: usize) -> Vec<bool> {
        FrameMask::from(self).bits(frame_bits)
    }

    /// The place in the sequence at which such a frame starts.
    pub(crate) fn first_bit(frame_bits: usize) -> usize {
        if frame_bits < SHORT_FRAME_BITS { SHORT_FRAME_START } else { 0 }
    }

    /// Puts the mask on a frame, or takes it off again.
    pub fn apply(self, frame: &mut [bool]) {
        FrameMask::from(self).apply(frame);
    }
}

/// The 58 bits that come before the sequence, with the latest in bit 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MaskState(u64);

impl MaskState {
    pub const CLAUSE_74: Self = Self(0x2aa_aaaa_aaaa_aaaa);
}

impl FromStr for MaskState {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        let digits = text.trim().to_ascii_lowercase().replace('_', "");
        let state = digits.strip_prefix("0x").and_then(|hex| u64::from_str_radix(hex, 16).ok());
        state.filter(|state| (1..1 << FAR_TAP).contains(state)).map(Self).ok_or_else(|| {
            ParameterError::text("--mask-state", text, "from 0x1 to 0x3ffffffffffffff, with its 0x")
        })
    }
}

impl fmt::Display for MaskState {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:#x}", self.0)
    }
}

/// A mask, with the state from which its sequence starts.
#[derive(Clone, Copy, Debug)]
pub struct FrameMask {
    pub kind: Mask,
    pub state: MaskState,
}

impl From<Mask> for FrameMask {
    fn from(kind: Mask) -> Self {
        Self { kind, state: MaskState::CLAUSE_74 }
    }
}

impl FrameMask {
    pub fn bits(self, frame_bits: usize) -> Vec<bool> {
        self.sequence(frame_bits).take(frame_bits).collect()
    }

    /// The same, running on past the end of the frame.
    pub fn sequence(self, frame_bits: usize) -> impl Iterator<Item = bool> {
        let mut stages = self.state.0;
        let sequence = std::iter::repeat_with(move || {
            let bit = (stages >> (NEAR_TAP - 1) ^ stages >> (FAR_TAP - 1)) & 1;
            stages = stages << 1 | bit;
            bit == 1 && self.kind == Mask::Pn
        });
        sequence.skip(Mask::first_bit(frame_bits))
    }

    pub fn apply(self, frame: &mut [bool]) {
        let mask = self.sequence(frame.len());
        frame.iter_mut().zip(mask).for_each(|(bit, mask_bit)| *bit ^= mask_bit);
    }
}
