//! A shortcut for the native simulator, in which a value crosses one block in each pass.

use std::ops::{Deref, DerefMut};

use rust_hdl::core::prelude::{Block, Logic, Probe, simulate};

/// A change takes one pass for each block that it crosses, so only a loop needs more.
pub const MOST_PASSES: usize = 200;

/// A block with a long path inside. It makes the passes for that path alone, so that the whole
/// design need not. Its Verilog is that of the block.
pub struct Settling<B> {
    block: B,
    changed: bool,
}

impl<B> Settling<B> {
    pub fn new(block: B) -> Self {
        Self { block, changed: false }
    }
}

impl<B> Deref for Settling<B> {
    type Target = B;

    fn deref(&self) -> &B {
        &self.block
    }
}

impl<B> DerefMut for Settling<B> {
    fn deref_mut(&mut self) -> &mut B {
        &mut self.block
    }
}

impl<B> Logic for Settling<B> {
    fn update(&mut self) {}
}

impl<B: Block> Block for Settling<B> {
    fn connect_all(&mut self) {
        self.block.connect_all();
    }

    fn update_all(&mut self) {
        self.block.update_all();
        self.changed = self.block.has_changed();
        // A loop inside keeps `changed` set, so the design's own simulator reports it.
        if self.changed {
            simulate(&mut self.block, MOST_PASSES);
        }
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.block.accept(name, probe);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hdl::Word;
    use crate::hdl::parts::{Matrix, XorTree};

    #[test]
    fn a_value_crosses_every_level_in_one_pass() {
        let tree = || {
            let parity = Matrix { inputs: 64, rows: vec![Vec::from_iter(0..64)] };
            let mut tree = XorTree::new(parity, 4, 1).0;
            tree.x.next = Word::from_limbs(64, [1 << 37]);
            tree
        };
        let (mut plain, mut settling) = (tree(), Settling::new(tree()));
        plain.update_all();
        settling.update_all();
        assert!(!plain.terms.val().any());
        assert!(settling.terms.val().any() && settling.has_changed());
        settling.update_all();
        assert!(!settling.has_changed());
    }
}
