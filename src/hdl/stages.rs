//! What wires, registers and delays have in common: a declaration, and zero or more registers.

use std::collections::VecDeque;

use rust_hdl::core::prelude::{Block, Probe};

use super::atom::AtomId;
use super::domain::{ClockIn, Reset};
use super::field::{Class, Scope, Signal};
use super::port::Direction;
use super::slice::Shape;
use super::timing::Timing;
use super::word::Word;

/// Registers power up as anything but zero, so that a missing reset shows in every simulator.
pub fn power_up_value(width: usize) -> Word {
    Word::from_limbs(width, std::iter::repeat(0x9e37_79b9_7f4a_7c15))
}

/// The kinds of signal, which tell the types apart.
pub mod kind {
    pub struct Immediate;
    pub struct Registered;
    pub struct Delayed;
    pub struct Cleared;
}

pub struct Stages {
    pub label: String,
    pub direction: Option<Direction>,
    /// False for a member that its stream lacks.
    pub exists: bool,
    pub shape: Shape,
    pub timing: Timing,
    pub has_changed: bool,
    /// The registers, the first one first.
    held: VecDeque<Word>,
    /// The input as it stood in the pass before, which is the settled one when the clock rises.
    sampled: Word,
    was_in_reset: bool,
    id: AtomId,
}

impl Stages {
    pub fn new(direction: Option<Direction>, shape: Shape, timing: Timing) -> Self {
        Self {
            label: String::new(),
            direction,
            exists: true,
            shape,
            timing,
            has_changed: false,
            held: match shape.width() {
                // In the netlist, a single bit's stages are the bits of one register.
                1 => power_up_value(timing.clocks).bits().map(Word::from).collect(),
                width => vec![power_up_value(width); timing.clocks].into(),
            },
            sampled: Word::zero(shape.width()),
            was_in_reset: false,
            id: AtomId::default(),
        }
    }

    /// The last register. A wire has none.
    pub fn output(&self) -> Option<&Word> {
        self.held.back()
    }

    /// One pass of the simulator. `assigned` is left as what holds if nothing assigns to it.
    pub fn pass(&mut self, assigned: &mut Word, clock: &mut ClockIn, rst: &Reset) {
        if self.held.is_empty() {
            self.has_changed = self.sampled != *assigned;
            if self.has_changed {
                self.sampled.clone_from(assigned);
            }
            return;
        }
        self.has_changed = false;
        if clock.is_rising() {
            let before = self.held.pop_back();
            self.held.push_front(self.sampled.clone());
            if self.was_in_reset {
                self.held.iter_mut().for_each(|stage| *stage = Word::zero(stage.width()));
            }
            self.has_changed = before.as_ref() != self.held.back();
        } else {
            std::mem::swap(&mut self.sampled, assigned);
            self.was_in_reset = self.timing.is_cleared && rst.val();
        }
        assigned.clone_from(&self.held[0]);
        clock.update_all();
    }

    pub fn show(&self, probe: &mut dyn Probe) {
        if self.exists {
            self.id.show(&self.label, self.output().unwrap_or(&self.sampled), probe);
        }
    }

    pub fn signal(&self, path: &str, note: &'static str) -> Option<Signal> {
        let signal = || Signal::new(path, note, Class::Value(self.timing), self.direction);
        self.exists.then(|| Signal { label: self.label.clone(), shape: self.shape, ..signal() })
    }

    pub fn declare(&self, path: &str, note: &'static str, scope: &mut Scope) {
        scope.signals.extend(self.signal(path, note));
    }
}

/// Makes a field and a port of a signal with `stages`, a `clock` and a `rst`.
macro_rules! signal {
    ($signal:ident) => {
        impl<D, K> $crate::hdl::field::Field for $signal<D, K> {
            fn adopt(&mut self, label: &str, domain: &$crate::hdl::domain::Domain) {
                self.stages.label = label.to_owned();
                domain.pass_to(&mut self.clock, &mut self.rst);
            }

            fn declare(
                &self,
                path: &str,
                note: &'static str,
                scope: &mut $crate::hdl::field::Scope,
            ) {
                self.stages.declare(path, note, scope);
            }

            fn each_port(&mut self, visit: &mut dyn FnMut(&mut dyn $crate::hdl::port::Port)) {
                if self.stages.exists && self.stages.direction.is_some() {
                    visit(self);
                }
            }
        }

        impl<D, K> $crate::hdl::port::Port for $signal<D, K> {
            fn name(&self) -> &str {
                &self.stages.label
            }

            fn is_input(&self) -> bool {
                self.stages.direction == Some($crate::hdl::port::Direction::In)
            }

            fn read(&self) -> Word {
                Word::from(self.val())
            }

            fn drive(&mut self, value: &Word) {
                self.assign(value);
            }
        }

        impl<D, K> Logic for $signal<D, K> {
            fn update(&mut self) {}
        }

        impl<D, K> Block for $signal<D, K> {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {
                self.pass();
            }

            fn has_changed(&self) -> bool {
                self.stages.has_changed
            }

            fn accept(&self, _: &str, probe: &mut dyn Probe) {
                self.stages.show(probe);
            }
        }

        impl<D, K> $crate::hdl::timing::Latency for $signal<D, K> {
            fn latency(&self) -> usize {
                self.stages.timing.clocks
            }
        }
    };
}
pub(super) use signal;
