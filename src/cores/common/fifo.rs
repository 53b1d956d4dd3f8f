//! A queue in one clock domain. Its depth is a power of two.

use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// A queue of words, which holds one fewer than its memory. Its user must not push when it is
    /// full, or pop without `has_word`.
    pub struct Fifo(depth: usize, width: usize) {
        pub push: Wire<In>,
        pub pushed: Bus<In> = width,
        pub pop: Wire<In>,
        /// The word, two clocks after a pop; zero that long after a clock without one.
        pub popped: Bus<Out> = width,
        pub has_word: Flag<Out>,
        /// How many words it holds.
        pub level: Reg<Out> = index_bits(depth),
        write_address: Reg = index_bits(depth),
        read_address: Reg = index_bits(depth),
        memory: Ram = Ram::new(depth, width, Reading::TwoClocks),
        /// From `pop` to `popped`.
        pub latency: usize = memory.latency(),
    }
}

impl Fifo {
    pub const LATENCY: usize = Ram::LATENCY;
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory.write.next = self.push.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.pushed.val();
        self.memory.read.next = self.pop.val();
        self.memory.read_address.next = self.read_address.val();
        self.popped.next = self.memory.read_data.val();
        if self.push.val() {
            self.write_address.next = self.write_address.val() + 1;
        }
        if self.pop.val() {
            self.read_address.next = self.read_address.val() + 1;
        }
        if self.push.val() && !self.pop.val() {
            self.level.next = self.level.val() + 1;
            self.has_word.next = true;
        } else if self.pop.val() && !self.push.val() {
            self.level.next = self.level.val() - 1;
            self.has_word.next = self.level[1..].val().any();
        }
        if self.rst.val() {
            self.write_address.next = 0.into();
            self.read_address.next = 0.into();
            self.level.next = 0.into();
            self.has_word.next = false;
        }
    }
}
