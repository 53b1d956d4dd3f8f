//! The clock and the reset, which a signal or a child takes from its block unless it is given others.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use rust_hdl::core::prelude::{Block, Logic, Probe};

use super::atom::AtomId;
use super::port::{Direction, Port};
use super::word::Word;

/// The level of a clock; a type of its own keeps clocks out of logic.
#[derive(Clone, Copy, Default)]
pub struct ClockLevel(pub bool);

impl From<ClockLevel> for bool {
    fn from(level: ClockLevel) -> bool {
        level.0
    }
}

/// A clock. An edge reaches every register in one pass of the simulator, so none races.
pub type ClockIn = Inherited<ClockLevel>;
/// Synchronous, and active high. A block that assigns its own has no such port.
pub type Reset = Inherited<bool>;

#[derive(Default)]
pub struct Assigned<T> {
    pub next: T,
}

/// One bit that follows its block's, until something assigns to its `next`.
pub struct Inherited<T> {
    /// On the heap, to keep a block small while it is built on the stack.
    state: Box<State<T>>,
    pub(super) direction: Option<Direction>,
}

#[derive(Default)]
struct State<T> {
    assigned: Assigned<T>,
    of_block: Option<Rc<Cell<T>>>,
    /// The value in the simulator's latest pass, which the fields of this one's block follow.
    shown: Rc<Cell<T>>,
    id: AtomId,
}

impl<T: Copy + Default> Default for Inherited<T> {
    fn default() -> Self {
        Self { state: Box::default(), direction: Some(Direction::In) }
    }
}

impl<T: Copy> Inherited<T> {
    pub fn val(&self) -> T {
        self.state.of_block.as_ref().map_or(self.state.assigned.next, |value| value.get())
    }
}

impl ClockIn {
    /// A clock that a primitive makes.
    pub fn output() -> Self {
        Self { direction: Some(Direction::Out), ..Self::default() }
    }

    /// A name for such a clock inside a block.
    pub fn local() -> Self {
        Self { direction: None, ..Self::default() }
    }

    /// True during the one pass in which the clock has just risen.
    pub(super) fn is_rising(&self) -> bool {
        self.val().0 && !self.state.shown.get().0
    }
}

impl<T> Deref for Inherited<T> {
    type Target = Assigned<T>;

    fn deref(&self) -> &Assigned<T> {
        &self.state.assigned
    }
}

impl<T> DerefMut for Inherited<T> {
    fn deref_mut(&mut self) -> &mut Assigned<T> {
        self.state.of_block = None;
        &mut self.state.assigned
    }
}

impl<T> Logic for Inherited<T> {
    fn update(&mut self) {}
}

impl<T: Copy + Into<bool>> Block for Inherited<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        self.state.shown.set(self.val());
    }

    /// It only flows down, and so arrives within the pass.
    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.state.id.show(name, &Word::from(self.val().into()), probe);
    }
}

impl Port for Reset {
    fn name(&self) -> &str {
        "rst"
    }

    fn is_input(&self) -> bool {
        true
    }

    fn read(&self) -> Word {
        self.val().into()
    }

    fn drive(&mut self, value: &Word) {
        self.next = value.any();
    }
}

/// A block's clock and reset, as its fields see them.
pub struct Domain {
    clock: Rc<Cell<ClockLevel>>,
    rst: Rc<Cell<bool>>,
}

impl Domain {
    pub(super) fn of(clock: &ClockIn, rst: &Reset) -> Self {
        Self { clock: clock.state.shown.clone(), rst: rst.state.shown.clone() }
    }

    pub(super) fn pass_to(&self, clock: &mut ClockIn, rst: &mut Reset) {
        (clock.state.of_block, rst.state.of_block) =
            (Some(self.clock.clone()), Some(self.rst.clone()));
    }
}
