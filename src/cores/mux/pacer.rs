//! Spreading a 4B3T word over four clocks.

use crate::hdl::prelude::*;

/// The bits that a 4B3T word carries. Each takes a clock.
pub const WORD_BITS: usize = 4;

block! {
    /// Gives each word four clocks, one for each of its bits, and holds the next word back meanwhile.
    pub struct WordPacer() {
        pub sink: Stream<In> = Layout::marks().ready(),
        pub source: Stream<Out> = Layout::marks(),
        /// Bit j is set j + 1 clocks after a word is taken.
        pub steps: Reg<Out> = WORD_BITS,
    }
}

impl Logic for WordPacer {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = !self.steps[..3].val().any();
        self.source.valid.next = self.sink.valid.val() && self.sink.ready.val();
        self.steps[0].next = self.source.valid.val();
        self.steps[1..].next = self.steps[..3].val();
        if self.rst.val() {
            self.steps.next = 0.into();
        }
    }
}
