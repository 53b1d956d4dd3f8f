//! How much logic fits between two registers.

pub const LUT_INPUTS: usize = 4;
/// How many inputs two levels of LUTs combine: the most that we put between registers.
pub const STAGE_FAN_IN: usize = LUT_INPUTS * LUT_INPUTS;
