//! The wrapper's input side.

use crate::hdl::prelude::*;

block! {
    /// A register stage whose ready flag is a register too. That flag falls a clock late, so a
    /// second register catches the word that is already on its way.
    pub struct SkidBuffer(width: usize) {
        pub sink: Stream<In> = Layout::data(width).ready(),
        pub source: Stream<Out> = &sink,
        is_open: Flag,
        arrives: Wire,
        has_spare: Flag,
        spare: Reg = width,
        has_word: Flag,
        word: Reg = width,
        /// The word on offer is not taken in this clock.
        is_stalled: Wire,
    }
}

impl Logic for SkidBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.is_open.val();
        self.arrives.next = self.sink.valid.val() && self.is_open.val();
        self.is_stalled.next = self.has_word.val() && !self.source.ready.val();
        if self.is_open.val() {
            self.spare.next = self.sink.data.val();
        }
        if self.is_stalled.val() {
            self.has_spare.next = self.has_spare.val() || self.arrives.val();
            self.is_open.next = !self.has_spare.val() && !self.arrives.val();
        } else {
            self.has_spare.next = false;
            self.is_open.next = true;
            self.has_word.next = self.has_spare.val() || self.arrives.val();
            if self.has_spare.val() {
                self.word.next = self.spare.val();
            } else {
                self.word.next = self.sink.data.val();
            }
        }
        if self.rst.val() {
            self.is_open.next = false;
            self.has_spare.next = false;
            self.has_word.next = false;
        }
        self.source.valid.next = self.has_word.val();
        self.source.data.next = self.word.val();
    }
}
