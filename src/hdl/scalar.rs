//! Signals of one bit. Their value is a `bool`, so `if` takes it.

use std::marker::PhantomData;

use rust_hdl::core::prelude::{Block, Direction as Side, Local, Logic, Out, Probe};

use super::domain::{ClockIn, Reset};
use super::field::MadeFrom;
use super::port::Direction;
use super::stages::{Stages, kind, signal};
use super::timing::{Clocks, Timing};
use super::word::Word;

/// An input (`Wire<In>`), an output (`Wire<Out>`) or a local wire.
pub type Wire<D = Local> = Scalar<D, kind::Immediate>;
/// A register. It holds unless it is assigned.
pub type Flag<D = Local> = Scalar<D, kind::Registered>;
/// What was assigned some [`Clocks`] ago.
pub type BitDelay<D = Local> = Scalar<D, kind::Delayed>;
/// The same, but a reset clears the bits on their way.
pub type FlagDelay<D = Local> = Scalar<D, kind::Cleared>;

pub struct Scalar<D, K> {
    pub next: bool,
    pub clock: ClockIn,
    pub rst: Reset,
    /// On the heap, as a block is built on the stack, and a link has thousands of signals.
    pub(super) stages: Box<Stages>,
    kind: PhantomData<(D, K)>,
}

signal!(Scalar);

impl<D, K> Scalar<D, K> {
    pub(super) fn new(direction: Option<Direction>, timing: Timing) -> Self {
        let stages = Box::new(Stages::new(direction, 1.into(), timing));
        let (clock, rst, kind) = Default::default();
        Self { next: stages.output().is_some_and(Word::any), clock, rst, stages, kind }
    }

    pub fn val(&self) -> bool {
        self.stages.output().map_or(self.next, Word::any)
    }

    fn assign(&mut self, value: &Word) {
        self.next = value.any();
    }

    fn pass(&mut self) {
        let mut assigned = self.next.into();
        self.stages.pass(&mut assigned, &mut self.clock, &self.rst);
        self.next = assigned.any();
    }
}

impl<D: Side> MadeFrom<()> for Wire<D> {
    fn made_from((): ()) -> Self {
        Self::new(Direction::of::<D>(), Timing::WIRE)
    }
}

/// A wire that stands for another block's port.
impl<D: Side, E, K> MadeFrom<&Scalar<E, K>> for Wire<D> {
    fn made_from(_: &Scalar<E, K>) -> Self {
        Self::made_from(())
    }
}

/// For an output that only some variants of a block have. In the others it is a local wire.
pub struct PortIf(pub bool);

impl MadeFrom<PortIf> for Wire<Out> {
    fn made_from(PortIf(is_port): PortIf) -> Self {
        Self::new(is_port.then_some(Direction::Out), Timing::WIRE)
    }
}

impl<D: Side> MadeFrom<()> for Flag<D> {
    fn made_from((): ()) -> Self {
        Self::new(Direction::of::<D>(), Timing::REGISTER)
    }
}

impl<D: Side> MadeFrom<Clocks> for BitDelay<D> {
    fn made_from(delay: Clocks) -> Self {
        Self::new(Direction::of::<D>(), Timing::kept(delay))
    }
}

impl<D: Side> MadeFrom<Clocks> for FlagDelay<D> {
    fn made_from(delay: Clocks) -> Self {
        Self::new(Direction::of::<D>(), Timing::cleared(delay))
    }
}
