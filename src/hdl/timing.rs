//! How late a signal is, stated by the stages that it rides beside.

use super::slice::Shape;

/// The clocks from what is assigned to a signal to what is read from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    pub clocks: usize,
    /// A reset clears the values on their way.
    pub is_cleared: bool,
}

impl Timing {
    pub const WIRE: Self = Self::kept(Clocks(0));
    pub const REGISTER: Self = Self::kept(Clocks(1));

    pub(super) const fn kept(delay: Clocks) -> Self {
        Self { clocks: delay.0, is_cleared: false }
    }

    pub(super) const fn cleared(delay: Clocks) -> Self {
        Self { clocks: delay.0, is_cleared: true }
    }
}

/// A stage that takes a fixed number of clocks. A number is one, a tuple is several in a row, and
/// an `Option` that is absent takes none.
pub trait Latency {
    fn latency(&self) -> usize;
}

impl Latency for usize {
    fn latency(&self) -> usize {
        *self
    }
}

impl<S: Latency> Latency for &S {
    fn latency(&self) -> usize {
        S::latency(self)
    }
}

macro_rules! in_a_row {
    ($($stage:ident $index:tt),+) => {
        impl<$($stage: Latency),+> Latency for ($($stage,)+) {
            fn latency(&self) -> usize {
                [$(self.$index.latency()),+].iter().sum()
            }
        }
    };
}

in_a_row!(A 0, B 1);
in_a_row!(A 0, B 1, C 2);
in_a_row!(A 0, B 1, C 2, D 3);
in_a_row!(A 0, B 1, C 2, D 3, E 4);

/// The length of a delay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Clocks(pub usize);

/// For a signal that comes out together with what went into these stages.
pub fn beside(stages: impl Latency) -> Clocks {
    Clocks(stages.latency())
}

impl Clocks {
    /// For a signal that has spent part of that time in stages of its own.
    pub fn after(self, stages: impl Latency) -> Self {
        let left = self.0.checked_sub(stages.latency());
        Self(left.expect("a signal comes later than the one that it must meet"))
    }

    /// A delay of words of this width.
    pub fn of(self, shape: impl Into<Shape>) -> (Self, Shape) {
        (self, shape.into())
    }
}

impl Latency for Clocks {
    fn latency(&self) -> usize {
        self.0
    }
}
