//! Blocks and traffic that several families use.

mod aligner;
mod burst;
mod event_counter;
mod fifo;
mod frame_buffer;
mod frame_counter;
mod gray_code;
mod popcount;
mod recoder;
mod scheduled_shifter;
mod timetable;
pub mod traffic;

pub use aligner::Aligner;
pub use burst::Burst;
pub use event_counter::{EventCounter, EventCounts};
pub use fifo::Fifo;
pub use frame_buffer::FrameBuffer;
pub use frame_counter::FrameCounter;
pub use gray_code::{GrayCounter, GrayReader, SYNCHRONISER};
pub use popcount::Popcount;
pub use recoder::{Code, CodeSet, Key, Piece, Recoder, Recoding};
pub use scheduled_shifter::ScheduledShifter;
pub use timetable::Timetable;
