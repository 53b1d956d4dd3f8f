//! A long delay, counted in valid words.

use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// Gives, two clocks after each valid word, the one that came a fixed number of words before it.
    /// That is zero for that many words after a reset.
    pub struct FrameBuffer(words: usize, width: usize) {
        pub valid: Wire<In>,
        pub entering: Bus<In> = width,
        pub leaving: Bus<Out> = width,
        // Longer than the delay, so that no word is read as it is written.
        let depth = (words + 1).next_power_of_two();
        write_address: Reg = index_bits(depth),
        read_address: Reg = &write_address,
        /// That many words behind address 0.
        first_read_address: Const = Word::new(read_address.width(), (depth - words) as u64),
        is_full: Flag,
        memory: Ram = Ram::new(depth, width, Reading::TwoClocks),
        pub latency: usize = memory.latency(),
    }
}

impl FrameBuffer {
    pub const LATENCY: usize = Ram::LATENCY;
}

impl Logic for FrameBuffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory.write.next = self.valid.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.entering.val();
        self.memory.read.next = self.is_full.val();
        self.memory.read_address.next = self.read_address.val();
        self.leaving.next = self.memory.read_data.val();
        if self.valid.val() {
            self.write_address.next = self.write_address.val() + 1;
            self.read_address.next = self.read_address.val() + 1;
            self.is_full.next = self.is_full.val() || self.read_address.val().all();
        }
        if self.rst.val() {
            self.write_address.next = 0.into();
            self.read_address.next = self.first_read_address.val();
            self.is_full.next = false;
        }
    }
}
