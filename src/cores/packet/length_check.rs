//! Whether a block gives its interleaved codewords equal lengths.

use crate::hdl::prelude::*;

block! {
    /// Finds a block whose length is not a multiple of the interleave.
    pub struct LengthCheck(lanes: usize, interleave: usize) {
        /// The data is the keep bits.
        pub sink: Stream<In> = Layout::data(lanes).last(),
        /// A clock after a block's last word.
        pub is_uneven: Flag<Out>,
        /// One bit is set: that of the symbols before this word, modulo the interleave.
        phase: Reg = interleave,
        turn: usize = lanes % interleave,
        /// The keep bits, between a 1 and a 0.
        edges: Bus = lanes + 2,
        /// For each number of symbols: the word has that many, and they make the length even.
        evens_out: Bus = lanes + 1,
        even_phase: Vec<usize> = (0..=lanes).map(|symbols| (interleave - symbols % interleave) % interleave),
        pub latency: usize = 1,
    }
}

impl Logic for LengthCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.edges[0].next = true;
        self.edges[1..].next = self.sink.data.val();
        for i in 0..self.evens_out.width() {
            self.evens_out[i].next = self.edges[i].val()
                && !self.edges[i + 1].val()
                && self.phase[self.even_phase[i]].val();
        }
        self.is_uneven.next = !self.evens_out.val().any();
        if self.rst.val() || (self.sink.valid.val() && self.sink.last.val()) {
            self.phase.next = 1.into();
        } else if self.sink.valid.val() {
            self.phase[..self.turn].next = self.phase[self.phase.width() - self.turn..].val();
            self.phase[self.turn..].next = self.phase[..self.phase.width() - self.turn].val();
        }
    }
}
