//! The erasures of a block.

use crate::cores::fec::check_space::CheckSpace;
use crate::cores::fec::decoder::Frame;
use crate::cores::fec::notation::field_name;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;

block! {
    /// Keeps a list of locators for each codeword. They move on with each word, as the syndromes do.
    pub struct ErasureList(frame: Frame) {
        let (roots, depth) = (frame.equations.roots, frame.interleave());
        let bits = roots.field.bits();
        pub sink: Stream<In> = Layout::marks().last(),
        /// For each codeword a locator or zero. It counts in any clock, up to that of its word.
        pub locators: Bus<In> = Shape::lanes(depth, bits),
        /// Whole a clock after a block's last word. Those that are not zero come first.
        pub lists: Reg<Out> = Shape::lanes(depth, roots.count * bits),
        /// With the lists: a codeword has more erasures than parity symbols.
        pub has_overflowed: Flag<Out>,
        is_fresh: Flag,
        kept: Bus = &lists,
        longer: Bus = &lists,
        /// The bits of a list but for its last locator.
        staying: usize = (roots.count - 1) * bits,
        overflows: Bus = depth,
        let space = CheckSpace::interleaved(frame.code, depth, Some(&vec![1; roots.count]), 0);
        let summary = format!("Moves the locators on by a word, in {}.", field_name(&roots.field));
        step: XorMatrix = XorMatrix::new(
            Title::new("locator_step", summary),
            Matrix::from_columns(space.width(), &space.shift_columns(frame.parallel)),
        ),
        pub latency: usize = 1,
    }
}

impl Logic for ErasureList {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_fresh.next = self.rst.val() || (self.sink.valid.val() && self.sink.last.val());
        self.kept.next = self.lists.val() * !self.is_fresh.val();
        for i in 0..self.overflows.width() {
            if self.locators[Lane(i)].val().any() {
                self.longer[Lane(i)][..self.locators.lane_width()].next =
                    self.locators[Lane(i)].val();
                self.longer[Lane(i)][self.locators.lane_width()..].next =
                    self.kept[Lane(i)][..self.staying].val();
                self.overflows[i].next = self.kept[Lane(i)][self.staying..].val().any();
            } else {
                self.longer[Lane(i)].next = self.kept[Lane(i)].val();
                self.overflows[i].next = false;
            }
        }
        self.has_overflowed.next =
            self.overflows.val().any() || (self.has_overflowed.val() && !self.is_fresh.val());
        self.step.x.next = self.longer.val();
        if self.sink.valid.val() {
            self.lists.next = self.step.y.val();
        } else {
            self.lists.next = self.longer.val();
        }
    }
}
