//! What a shuffle is given and is to do, whether by a crossbar or by banks of memory.

use crate::hdl::prelude::*;

pub const ROW_BITS: usize = 64;

/// The rows of a word.
pub fn row_lanes(lanes: usize) -> Shape {
    Shape::lanes(lanes, ROW_BITS)
}

/// A word without its rows: a `ctrl` bit for each control row, and `first` at a group's start.
pub fn control_marks(lanes: usize) -> Layout {
    Layout::marks().ctrl(lanes).first()
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sorting {
    ControlFirst,
    BackToPlaces,
}

/// How long after a word's marks a shuffle's other inputs come.
#[derive(Clone, Copy)]
pub struct Arrivals {
    pub rows: Clocks,
    /// Counted from a group's last word.
    pub places: Clocks,
}
