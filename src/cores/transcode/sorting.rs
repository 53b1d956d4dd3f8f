//! What a shuffle is to do, whether by a network or by banks of memory.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sorting {
    ControlFirst,
    BackToPlaces,
}

/// How many clocks after `valid`, `first`, `last` and `control` the other inputs come.
#[derive(Clone, Copy)]
pub struct Arrivals {
    pub rows: usize,
    /// Counted from a group's last word.
    pub places: usize,
}
