//! Values that are fixed when a block is built.

use rust_hdl::core::prelude::{AtomKind, Block, Logic, Probe};

use super::Word;
use super::atom::{Class, Identity, State};

macro_rules! constant {
    ($(#[$doc:meta])* $name:ident, $value:ty, $class:ident, $to_word:expr) => {
        $(#[$doc])*
        pub struct $name {
            value: $value,
            identity: Identity,
        }

        impl $name {
            pub fn new(value: $value) -> Self {
                Self { value, identity: Identity::new(Class::$class, AtomKind::Constant) }
            }

            pub fn val(&self) -> $value {
                self.value.to_owned()
            }
        }

        impl Logic for $name {
            fn update(&mut self) {}
        }

        impl Block for $name {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {}

            fn has_changed(&self) -> bool {
                false
            }

            fn accept(&self, name: &str, probe: &mut dyn Probe) {
                self.identity.show(name, State::whole(&$to_word(self.val()), true), probe);
            }
        }
    };
}

constant! {
    /// A bit pattern, written as a `localparam`.
    Const, Word, Constant, Word::from
}

constant! {
    /// A count or a bit position. It has no width and can be used in an index.
    Size, usize, Size, |value| Word::new(32, value as u64)
}

constant! {
    /// A choice between variants of a block. The Verilog holds only the branch taken.
    Switch, bool, Size, Word::from
}

impl Size {
    pub fn each(values: impl IntoIterator<Item = usize>) -> Vec<Self> {
        values.into_iter().map(Self::new).collect()
    }
}
