//! Signals of any width. Their value is a [`Word`].

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use rust_hdl::core::prelude::{Block, Direction as Side, Local, Logic, Probe};

use super::domain::{ClockIn, Reset};
use super::field::MadeFrom;
use super::port::Direction;
use super::slice::{Shape, Slice};
use super::stages::{Stages, kind, signal};
use super::timing::{Clocks, Timing};
use super::word::Word;

/// An input (`Bus<In>`), an output (`Bus<Out>`) or local wires.
pub type Bus<D = Local> = Vector<D, kind::Immediate>;
/// A register. Bits that are not assigned hold.
pub type Reg<D = Local> = Vector<D, kind::Registered>;
/// What was assigned some [`Clocks`] ago.
pub type Delay<D = Local> = Vector<D, kind::Delayed>;

pub struct Vector<D, K> {
    pub clock: ClockIn,
    rst: Reset,
    /// Both on the heap, to keep a block small while it is built on the stack.
    slice: Box<Slice>,
    pub(super) stages: Box<Stages>,
    kind: PhantomData<(D, K)>,
}

signal!(Vector);

impl<D, K> Vector<D, K> {
    pub(super) fn new(direction: Option<Direction>, shape: Shape, timing: Timing) -> Self {
        let stages = Box::new(Stages::new(direction, shape, timing));
        let (clock, rst, kind) = Default::default();
        Self { clock, rst, slice: Box::new(Slice::new(shape, stages.output())), stages, kind }
    }

    // Not on `Slice`: these may be called inside an index, and must leave the cursor alone.
    pub fn width(&self) -> usize {
        self.stages.shape.width()
    }

    pub fn lane_width(&self) -> usize {
        self.stages.shape.lane_width
    }

    pub fn lane_count(&self) -> usize {
        self.stages.shape.lanes
    }

    fn assign(&mut self, value: &Word) {
        self.next.clone_from(value);
    }

    fn pass(&mut self) {
        self.slice.store_pending();
        self.stages.pass(&mut self.slice.written, &mut self.clock, &self.rst);
        if self.stages.has_changed {
            self.slice.held = self.stages.output().cloned();
        }
    }
}

/// Every access starts from the whole signal.
impl<D, K> Deref for Vector<D, K> {
    type Target = Slice;

    fn deref(&self) -> &Slice {
        self.slice.read_whole()
    }
}

impl<D, K> DerefMut for Vector<D, K> {
    fn deref_mut(&mut self) -> &mut Slice {
        self.slice.write_whole()
    }
}

impl<D, K> From<&Vector<D, K>> for Shape {
    fn from(signal: &Vector<D, K>) -> Self {
        signal.stages.shape
    }
}

impl<D: Side, S: Into<Shape>> MadeFrom<S> for Bus<D> {
    fn made_from(shape: S) -> Self {
        Self::new(Direction::of::<D>(), shape.into(), Timing::WIRE)
    }
}

impl<D: Side, S: Into<Shape>> MadeFrom<S> for Reg<D> {
    fn made_from(shape: S) -> Self {
        Self::new(Direction::of::<D>(), shape.into(), Timing::REGISTER)
    }
}

impl<D: Side> MadeFrom<(Clocks, Shape)> for Delay<D> {
    fn made_from((delay, shape): (Clocks, Shape)) -> Self {
        Self::new(Direction::of::<D>(), shape, Timing::kept(delay))
    }
}
