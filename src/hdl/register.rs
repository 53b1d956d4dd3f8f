//! Registers. `val()` is the present value; what is assigned to `next` follows at the next
//! rising edge, and bits that are not assigned hold.

use std::marker::PhantomData;

use rust_hdl::core::prelude::{Block, Direction, Local, Logic, Probe};

use super::Word;
use super::atom::{Class, Identity, State};
use super::slice::{Slice, sliceable};
use super::wire::ClockIn;

/// Registers power up as anything but zero, so that a missing reset shows in native runs too.
pub(super) fn power_up_value(width: usize) -> Word {
    Word::from_limbs(width, std::iter::repeat(0x9e37_79b9_7f4a_7c15))
}

/// A register of any width, local or an output (`Reg<Out>`).
pub struct Reg<D = Local> {
    pub clock: ClockIn,
    slice: Slice,
    /// The input as it stood in the pass before, which is the settled one when the clock rises.
    sampled: Word,
    changed: bool,
    pub(super) identity: Identity,
    direction: PhantomData<D>,
}

sliceable!(Reg);

impl<D: Direction> Reg<D> {
    pub fn new(width: usize) -> Self {
        Self::lanes(1, width)
    }

    /// `count` lanes of `width` bits, which `Lane(i)` selects.
    pub fn lanes(count: usize, width: usize) -> Self {
        let mut slice = Slice::new(count, width);
        slice.held = Some(power_up_value(count * width));
        Self {
            clock: ClockIn::new(),
            slice,
            sampled: Word::zero(count * width),
            changed: false,
            identity: Identity::new(Class::Register, D::KIND),
            direction: PhantomData,
        }
    }
}

impl<D: Direction> Logic for Reg<D> {
    fn update(&mut self) {}
}

impl<D: Direction> Block for Reg<D> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.slice.store_pending();
        let Slice { written, held: Some(held), .. } = &mut self.slice else { return };
        self.changed = self.clock.is_rising() && *held != self.sampled;
        if self.clock.is_rising() {
            held.clone_from(&self.sampled);
        } else {
            std::mem::swap(&mut self.sampled, written);
        }
        written.clone_from(held);
        self.clock.update_all();
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        let state = State {
            value: &self.val(),
            lane_width: self.lane_width(),
            connected: self.clock.connected,
        };
        self.identity.show(name, state, probe);
    }
}

/// A one-bit register. Its value is a `bool`, so `if` takes it.
pub struct Flag<D = Local> {
    pub clock: ClockIn,
    pub next: bool,
    held: bool,
    sampled: bool,
    changed: bool,
    pub(super) identity: Identity,
    direction: PhantomData<D>,
}

impl<D: Direction> Flag<D> {
    pub fn new() -> Self {
        let held = power_up_value(1).any();
        Self {
            clock: ClockIn::new(),
            next: held,
            held,
            sampled: held,
            changed: false,
            identity: Identity::new(Class::Register, D::KIND),
            direction: PhantomData,
        }
    }

    pub fn val(&self) -> bool {
        self.held
    }
}

impl<D: Direction> Logic for Flag<D> {
    fn update(&mut self) {}
}

impl<D: Direction> Block for Flag<D> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.changed = self.clock.is_rising() && self.held != self.sampled;
        if self.clock.is_rising() {
            self.held = self.sampled;
        } else {
            self.sampled = self.next;
        }
        self.next = self.held;
        self.clock.update_all();
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.identity.show(name, State::whole(&self.held.into(), self.clock.connected), probe);
    }
}
