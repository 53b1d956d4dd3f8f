//! The OTUk frame of ITU-T G.709, and its alignment by G.798.

mod alignment;
mod frame;
mod sender;
#[cfg(test)]
mod tests;

pub use alignment::{
    Alignment, BAD_FRAMES_TO_LOSE_ALIGNMENT, Defect, HEADER_BYTES, Multiframe, SOUGHT_BYTES,
    WATCHED_BYTES,
};
pub use frame::*;
pub use sender::Sender;
