//! The bit order of a transceiver that sends the top bit of a word first.

use crate::hdl::prelude::*;

block! {
    /// A word with its bits in the opposite order.
    pub struct Reverser(width: usize) {
        pub word: Bus<In> = width,
        pub reversed: Bus<Out> = width,
    }
}

impl Logic for Reverser {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.word.width() {
            self.reversed[i].next = self.word[self.word.width() - 1 - i].val();
        }
    }
}
