//! Reading and writing parts of a bus: `bus[3]`, `bus[8..16]`, `bus[Lane(i)][..4]`.
//!
//! `#[hdl_gen]` allows only `x.next = …` and `x.val()`, and indexing must return a reference.
//! So an index moves a cursor and returns the bus's one [`Slice`] or [`Pin`]; what is then left
//! in its `next` is stored when the next access begins.

use std::cell::Cell;
use std::ops::{Index, IndexMut, Range, RangeFrom, RangeTo};

use rust_hdl::core::prelude::Logic;

use super::word::Word;

/// The width of a bus, as a number of lanes. A width alone is one lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub lanes: usize,
    pub lane_width: usize,
}

impl Shape {
    /// `count` lanes of `width` bits, which `Lane(i)` selects.
    pub fn lanes(count: usize, width: usize) -> Self {
        Self { lanes: count, lane_width: width }
    }

    pub fn width(self) -> usize {
        self.lanes * self.lane_width
    }
}

impl From<usize> for Shape {
    fn from(width: usize) -> Self {
        Self::lanes(1, width)
    }
}

/// Selects one lane of a bus.
pub struct Lane(pub usize);

/// An index that selects a run of bits.
pub trait Select {
    /// The bits selected among `width` bits, counted from the lowest of them.
    fn bits(self, width: usize, lane_width: usize) -> Range<usize>;
}

impl Select for Lane {
    fn bits(self, _: usize, lane_width: usize) -> Range<usize> {
        self.0 * lane_width..(self.0 + 1) * lane_width
    }
}

impl Select for Range<usize> {
    fn bits(self, _: usize, _: usize) -> Range<usize> {
        self
    }
}

impl Select for RangeFrom<usize> {
    fn bits(self, width: usize, _: usize) -> Range<usize> {
        self.start..width
    }
}

impl Select for RangeTo<usize> {
    fn bits(self, _: usize, _: usize) -> Range<usize> {
        0..self.end
    }
}

/// One selected bit.
#[derive(Default)]
pub struct Pin {
    pub next: bool,
    value: Cell<bool>,
}

impl Pin {
    pub fn val(&self) -> bool {
        self.value.get()
    }
}

#[derive(Clone, Copy)]
enum Pending {
    Nothing,
    Bit(usize),
    Bits { low: usize, width: usize },
}

/// The storage of a bus, seen through its cursor.
pub struct Slice {
    pub next: Word,
    pin: Pin,
    pending: Pending,
    cursor: Cell<(usize, usize)>,
    lane_width: usize,
    /// What has been written so far.
    pub(super) written: Word,
    /// A register's present value, which reads see in place of `written`.
    pub(super) held: Option<Word>,
}

impl Slice {
    pub(super) fn new(shape: Shape, held: Option<&Word>) -> Self {
        Self {
            next: Word::default(),
            pin: Pin::default(),
            pending: Pending::Nothing,
            cursor: Cell::new((0, 0)),
            lane_width: shape.lane_width,
            written: held.cloned().unwrap_or_else(|| Word::zero(shape.width())),
            held: held.cloned(),
        }
    }

    #[inline]
    pub fn val(&self) -> Word {
        match self.cursor.get() {
            (low, width @ 1..=64) => Word::narrow(width, self.narrow_value(low, width)),
            (low, width) => self.wide_value(low, width),
        }
    }

    /// Most reads are of a few bits, which can be returned in a register.
    #[inline(never)]
    fn narrow_value(&self, low: usize, width: usize) -> u64 {
        let (from, count) = match (&self.held, self.pending) {
            (Some(held), _) => return held.field(low, width),
            (None, Pending::Nothing) => (0, 0),
            (None, Pending::Bit(bit)) => (bit, 1),
            (None, Pending::Bits { low, width }) => (low, width),
        };
        if from + count <= low || low + width <= from {
            self.written.field(low, width)
        } else if matches!(self.pending, Pending::Bits { .. })
            && from <= low
            && low + width <= from + count
        {
            self.next.field(low - from, width)
        } else {
            self.wide_value(low, width).field(0, width)
        }
    }

    #[inline(never)]
    fn wide_value(&self, low: usize, width: usize) -> Word {
        if let Some(held) = &self.held {
            return held.slice(low..low + width);
        }
        let mut value = self.written.slice(low..low + width);
        match self.pending {
            Pending::Bit(bit) if (low..low + width).contains(&bit) => {
                value.set_bit(bit - low, self.pin.next);
            }
            Pending::Bits { low: from, width: count } => {
                let (start, end) = (low.max(from), (low + width).min(from + count));
                if start < end {
                    let overlap = self.next.slice(start - from..end - from);
                    value.set_slice(start - low..end - low, &overlap);
                }
            }
            _ => {}
        }
        value
    }

    fn width(&self) -> usize {
        self.written.width()
    }

    pub(super) fn read_whole(&self) -> &Self {
        self.cursor.set((0, self.width()));
        self
    }

    pub(super) fn write_whole(&mut self) -> &mut Self {
        self.store_pending();
        self.pending = Pending::Bits { low: 0, width: self.width() };
        self.cursor.set((0, self.width()));
        self
    }

    /// A write that is out of range is dropped here, and refused by the netlist.
    #[inline]
    pub(super) fn store_pending(&mut self) {
        if !matches!(self.pending, Pending::Nothing) {
            self.store();
        }
    }

    #[inline(never)]
    fn store(&mut self) {
        match std::mem::replace(&mut self.pending, Pending::Nothing) {
            Pending::Bit(bit) if bit < self.width() => self.written.set_bit(bit, self.pin.next),
            Pending::Bits { low, width } if low + width <= self.width() => {
                self.written.set_slice(low..low + width, &self.next);
            }
            _ => {}
        }
    }

    fn narrow(&self, selection: impl Select) -> (usize, usize) {
        let (low, width) = self.cursor.get();
        let bits = selection.bits(width, self.lane_width);
        self.cursor.set((low + bits.start, bits.len()));
        self.cursor.get()
    }
}

impl<S: Select> Index<S> for Slice {
    type Output = Slice;
    fn index(&self, selection: S) -> &Slice {
        self.narrow(selection);
        self
    }
}

impl<S: Select> IndexMut<S> for Slice {
    fn index_mut(&mut self, selection: S) -> &mut Slice {
        let (low, width) = self.narrow(selection);
        self.pending = Pending::Bits { low, width };
        self
    }
}

impl Index<usize> for Slice {
    type Output = Pin;
    fn index(&self, index: usize) -> &Pin {
        let bit = self.cursor.get().0 + index;
        self.pin.value.set(match (&self.held, self.pending) {
            (Some(held), _) => held.get_bit(bit),
            (None, Pending::Bit(pending)) if pending == bit => self.pin.next,
            (None, Pending::Bits { low, width }) if (low..low + width).contains(&bit) => {
                self.next.get_bit(bit - low)
            }
            (None, _) => self.written.get_bit(bit),
        });
        &self.pin
    }
}

impl IndexMut<usize> for Slice {
    fn index_mut(&mut self, index: usize) -> &mut Pin {
        self.pending = Pending::Bit(self.cursor.get().0 + index);
        &mut self.pin
    }
}

impl Logic for Slice {
    fn update(&mut self) {}
}

impl Logic for Pin {
    fn update(&mut self) {}
}
