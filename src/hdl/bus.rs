//! A combinational signal of any width.

use std::marker::PhantomData;

use rust_hdl::core::prelude::{Block, Direction, Local, Logic, Probe};

use super::Word;
use super::atom::{Class, Identity, State};
use super::slice::{Slice, sliceable};

/// An input (`Bus<In>`), output (`Bus<Out>`) or local wire of any width.
pub struct Bus<D = Local> {
    slice: Slice,
    settled: Word,
    changed: bool,
    pub(super) identity: Identity,
    direction: PhantomData<D>,
}

sliceable!(Bus);

impl<D: Direction> Bus<D> {
    pub fn new(width: usize) -> Self {
        Self::lanes(1, width)
    }

    /// `count` lanes of `width` bits, which `Lane(i)` selects.
    pub fn lanes(count: usize, width: usize) -> Self {
        Self {
            slice: Slice::new(count, width),
            settled: Word::zero(count * width),
            changed: false,
            identity: Identity::new(Class::Net, D::KIND),
            direction: PhantomData,
        }
    }

    /// Whether the last pass of the simulator, or a write since, changed the value.
    pub(super) fn is_fresh(&mut self) -> bool {
        self.slice.store_pending();
        self.slice.written != self.settled
    }
}

impl<D: Direction> Logic for Bus<D> {
    fn update(&mut self) {}
    fn connect(&mut self) {
        self.slice.connect();
    }
}

impl<D: Direction> Block for Bus<D> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.changed = self.is_fresh();
        if self.changed {
            self.settled.clone_from(&self.slice.written);
        }
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        let state = State {
            value: &self.settled,
            lane_width: self.lane_width(),
            connected: self.is_connected(),
        };
        self.identity.show(name, state, probe);
    }
}
