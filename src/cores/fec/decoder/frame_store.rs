//! Where frames wait while they are decoded.

use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// Keeps frames until their errors are known.
    /// A queue of whole frames: one that is cut short is written over by the next.
    pub struct FrameStore(frame_words: usize, most_words: usize, width: usize) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        pub last: Wire<In>,
        /// Comes a clock after its marks.
        pub word: Bus<In> = width,
        pub read: Wire<In>,
        pub read_word: Bus<Out> = width,
        memory: Ram = Ram::new(most_words, width, Reading::TwoClocks),
        writing: Flag,
        write_address: Reg = index_bits(most_words),
        frame_start: Reg = index_bits(most_words),
        read_address: Reg = index_bits(most_words),
        words: usize = frame_words,
    }
}

impl FrameStore {
    /// From `read` to `read_word`.
    pub const LATENCY: usize = Ram::LATENCY;
}

impl Logic for FrameStore {
    #[hdl_gen]
    fn update(&mut self) {
        self.writing.next = self.valid.val();
        if self.valid.val() {
            if self.first.val() {
                self.write_address.next = self.frame_start.val();
            } else {
                self.write_address.next = self.write_address.val() + 1;
            }
            if self.last.val() {
                self.frame_start.next = self.frame_start.val() + self.words;
            }
        }
        if self.read.val() {
            self.read_address.next = self.read_address.val() + 1;
        }
        self.memory.write.next = self.writing.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.word.val();
        self.memory.read.next = true;
        self.memory.read_address.next = self.read_address.val();
        self.read_word.next = self.memory.read_data.val();
        if self.rst.val() {
            self.frame_start.next = 0.into();
            self.read_address.next = 0.into();
        }
    }
}
