//! Why a block has no netlist.

/// It is a fault in the block, never in a user's input.
#[derive(Debug, thiserror::Error)]
#[error("block `{block}` has no netlist: {fault}")]
pub struct BlockError {
    pub block: &'static str,
    pub fault: Fault,
}

impl From<BlockError> for crate::error::Error {
    fn from(error: BlockError) -> Self {
        Self::Internal(error.to_string())
    }
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("`{0}` is not a signal, number or loop index of this block")]
    UnknownName(String),
    #[error("{0} is not supported")]
    Unsupported(String),
    #[error("`{0}` selects bits that the signal does not have")]
    OutOfRange(String),
    #[error("{found} bits where {expected} are needed, in `{at}`")]
    Width { at: String, found: usize, expected: usize },
    #[error("`{0}` cannot be assigned here")]
    NotAssignable(String),
    #[error("`{0}` is not assigned on every path, which would make a latch")]
    Latch(String),
    #[error("`{0}` is read before its last assignment")]
    StaleRead(String),
    #[error("`{0}` has bits that are read, but never assigned")]
    NeverAssigned(String),
}
