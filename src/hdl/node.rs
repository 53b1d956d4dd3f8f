//! The leaves of a netlist. The printer and the simulators all work from these descriptions.

use std::sync::Arc;

use super::matrix::Matrix;

/// What a module is for: a name for its module, and a sentence or two to head it.
#[derive(Clone, Debug)]
pub struct Title {
    pub name: String,
    pub summary: String,
}

impl Title {
    pub fn new(name: impl Into<String>, summary: impl Into<String>) -> Self {
        Self { name: name.into(), summary: summary.into() }
    }

    /// For one of the steps, or levels, that it is worked out in.
    pub fn part(&self, kind: &str, index: usize) -> Self {
        let name = &self.name;
        Self::new(
            format!("{name}_{kind}_{index}"),
            format!("The sums of {kind} {index} of {name}."),
        )
    }
}

/// Each has the ports of the part that is named beside it.
#[derive(Clone)]
pub enum Node {
    /// `Ram`.
    Ram(Ram),
    /// `Rom`: `value` is the entry at `address`, two clocks later.
    Rom(Table),
    /// `Lookup`: `value` is the entry at `key`, at once.
    Lookup(Table),
    /// `XorMatrix`: `y` is the matrix times `x`, at once.
    XorMatrix(Arc<Matrix>),
}

/// An entry for each value of a key.
#[derive(Clone)]
pub struct Table {
    pub width: usize,
    /// Their number is a power of two.
    pub entries: Arc<[u64]>,
    pub cases: Vec<Case>,
    /// For a `Rom`: it takes a block RAM even if it is small.
    pub spares_luts: bool,
}

impl Table {
    pub fn new(width: usize, entries: Arc<[u64]>) -> Self {
        Self { width, entries, cases: Vec::new(), spares_luts: false }
    }
}

/// How one entry of a `Lookup` is explained. The names become constants.
#[derive(Clone, Default)]
pub struct Case {
    pub key: usize,
    pub key_name: Option<String>,
    pub entry_name: Option<String>,
    pub remark: String,
}

/// With `write`, `write_data` is stored at `write_address` on the rising edge of the clock.
#[derive(Clone, Copy)]
pub struct Ram {
    pub address_bits: usize,
    pub width: usize,
    pub reading: Reading,
}

/// How `read_data` follows `read_address`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// Two clocks after `read`, and zero that long after a clock without it. This suits a block RAM,
    /// which gives nothing useful for a word that is read as it is written: the simulators give
    /// the old word, inverted.
    TwoClocks,
    /// One clock later, from LUTs. A word that is read as it is written gives its old value.
    OneClock,
    /// The same, on `read_clock`.
    OwnClock,
}
