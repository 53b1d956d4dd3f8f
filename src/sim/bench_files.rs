//! What the stand-alone test benches of cores and of links have in common.

/// Fixed, so that a design always gets the same vectors.
pub const SEED: u64 = 1;

pub struct SelfCheck {
    pub bench: String,
    /// For `$readmemh`: a line for each clock, with each field in whole hexadecimal digits.
    pub vectors: String,
}
