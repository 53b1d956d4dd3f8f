//! What a recoder is to do: where each field goes in each layout.

use super::codes::{Code, CodeSet};
use crate::hdl::parts::Title;
use crate::hdl::prelude::*;

pub struct Recoding<'a> {
    pub title: Title,
    pub key: Key,
    pub source_width: usize,
    /// The fields of the target from bit 0 up, each with its width.
    pub parts: Vec<Named<usize>>,
    pub layouts: Vec<Named<Vec<Piece<'a>>>>,
    /// What `replace` sends.
    pub replacement: Code,
}

/// How the key names a layout.
pub enum Key {
    /// By a bit for each.
    OneHot,
    /// By one of these nibbles, below a bit that is 1 for control. The last layout is that of data,
    /// and has none.
    Nibbles(Vec<u8>),
}

/// Where a piece's bits come from. `from` is a position in the source.
#[derive(Clone)]
pub(super) enum Origin<'a> {
    Copy { from: usize, width: usize },
    Translation { from: usize, old: &'a CodeSet, new: &'a CodeSet },
    Check { from: usize, valid: &'a CodeSet },
    Choice(Code),
    Constant(Code),
}

/// Part of a layout. Pieces of one kind that have the same name must read the same bits.
#[derive(Clone)]
pub struct Piece<'a> {
    pub(super) name: String,
    pub(super) origin: Origin<'a>,
    /// Its position in the target, unless it goes to `invalid`.
    pub(super) to: Option<usize>,
}

impl<'a> Piece<'a> {
    pub fn copy(name: &str, from: usize, to: usize, width: usize) -> Self {
        Self { name: name.into(), origin: Origin::Copy { from, width }, to: Some(to) }
    }

    /// An invalid code gives any result.
    pub fn translate(name: &str, from: usize, to: usize, [old, new]: [&'a CodeSet; 2]) -> Self {
        Self { name: name.into(), origin: Origin::Translation { from, old, new }, to: Some(to) }
    }

    /// Marks the word invalid unless the field holds one of these codes.
    pub fn check(name: &str, from: usize, valid: &'a CodeSet) -> Self {
        Self { name: name.into(), origin: Origin::Check { from, valid }, to: None }
    }

    /// For a field that holds another constant in each of many layouts. It is chosen a clock early.
    pub fn choose(name: &str, to: usize, value: Code) -> Self {
        Self { name: name.into(), origin: Origin::Choice(value), to: Some(to) }
    }

    /// No other piece or part may begin or end inside it.
    pub fn constant(to: usize, value: Code) -> Self {
        Self { name: value.name.clone(), origin: Origin::Constant(value), to: Some(to) }
    }

    /// Marks the word invalid.
    pub fn reject() -> Self {
        Self { to: None, ..Self::constant(0, Named::new("reject", true.into())) }
    }

    /// The name of the register or constant that holds it.
    pub(super) fn signal(&self) -> String {
        match self.origin {
            Origin::Translation { new, .. } => format!("{}_{}", self.name, new.suffix),
            Origin::Check { .. } => format!("{}_is_invalid", self.name),
            _ => self.name.clone(),
        }
    }

    pub(super) fn width(&self) -> usize {
        match &self.origin {
            Origin::Copy { width, .. } => *width,
            Origin::Translation { new, .. } => new.width(),
            Origin::Check { .. } => 1,
            Origin::Choice(value) | Origin::Constant(value) => value.width(),
        }
    }
}
