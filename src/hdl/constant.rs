//! Fields that are fixed when a block is built: a `usize`, a `bool`, a bit pattern, or a clock's name.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::prelude::Probe;

use super::domain::ClockIn;
use super::field::{Class, Field, MadeFrom, Parameter, Scope, Signal};
use super::node::{Node, Title};
use super::word::Word;

/// Has the methods of rust-hdl's `Block`, which `LogicBlock` calls on every field.
pub trait Fixed {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _name: &str, _probe: &mut dyn Probe) {}
}

impl<F: Fixed> Fixed for Vec<F> {}

macro_rules! made_from_itself {
    ($($type:ty),+) => {
        $(impl MadeFrom<$type> for $type {
            fn made_from(value: $type) -> Self {
                value
            }
        })+
    };
}

made_from_itself!(usize, bool, Node, Title, ClockIn);

/// A count or a bit position. It has no width, and can be used in an index.
impl Field for usize {
    fn declare(&self, path: &str, _: &'static str, scope: &mut Scope) {
        scope.parameters.push((path.to_owned(), Parameter::Number(*self)));
    }
}

impl Fixed for usize {}

/// A choice between variants of a block. The Verilog holds only the branch taken.
impl Field for bool {
    fn declare(&self, path: &str, _: &'static str, scope: &mut Scope) {
        scope.parameters.push((path.to_owned(), Parameter::Choice(*self)));
    }
}

impl Fixed for bool {}

/// Makes its block a leaf of the netlist.
impl Field for Node {
    fn declare<'a>(&'a self, _: &str, _: &'static str, scope: &mut Scope<'a>) {
        scope.node = Some(self);
    }
}

impl Fixed for Node {}

/// Names its block's module after what this instance is for.
impl Field for Title {
    fn declare<'a>(&'a self, _: &str, _: &'static str, scope: &mut Scope<'a>) {
        scope.title = Some(self);
    }
}

impl Fixed for Title {}

/// A clock beside the block's own.
impl Field for ClockIn {
    fn declare(&self, path: &str, note: &'static str, scope: &mut Scope) {
        scope.signals.push(Signal::new(path, note, Class::Clock, self.direction));
    }

    fn as_clock(&mut self) -> Option<&mut ClockIn> {
        Some(self)
    }
}

impl MadeFrom<()> for ClockIn {
    fn made_from((): ()) -> Self {
        Self::default()
    }
}

/// A bit pattern, written as a `localparam`.
pub struct Const(Word);

impl Const {
    pub fn val(&self) -> Word {
        self.0.clone()
    }
}

impl MadeFrom<Word> for Const {
    fn made_from(value: Word) -> Self {
        Self(value)
    }
}

impl Field for Const {
    fn declare(&self, path: &str, note: &'static str, scope: &mut Scope) {
        let signal = Signal::new(path, note, Class::Constant(self.val()), None);
        let label = signal.label.to_uppercase();
        scope.signals.push(Signal { label, shape: self.0.width().into(), ..signal });
    }
}

impl Fixed for Const {}

/// A Rust value that is no part of the hardware.
pub struct Plain<T>(T);

impl<T> MadeFrom<T> for Plain<T> {
    fn made_from(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Plain<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Plain<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T> Field for Plain<T> {
    fn declare(&self, _: &str, _: &'static str, _: &mut Scope) {}
}

impl<T> Fixed for Plain<T> {}
