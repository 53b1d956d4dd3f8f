//! The wrapper's output side: queues for a source that cannot stall, but can be told not to start.

use super::options::{BACKLOG_READ_CLOCKS, QueueSize};
use crate::cores::common::Fifo;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

const _: () = assert!(BACKLOG_READ_CLOCKS == Fifo::LATENCY);

block! {
    /// A queue in LUTs, which shows its oldest word in a register until that is taken.
    pub struct OutputQueue(size: QueueSize, width: usize) {
        let address_bits = index_bits(size.depth);
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).ready(),
        /// The source may start on another word: all that it can still give will fit.
        pub has_room: Flag<Out>,
        threshold: Const = Word::new(address_bits, size.threshold as u64),
        write_address: Reg = address_bits,
        memory: Ram = Ram::new(size.depth, width, Reading::OneClock),
        /// Of the oldest word, which keeps its place in the memory until it is taken.
        read_address: Reg = address_bits,
        /// The one after that, kept ready so that no adder stands before the memory.
        following_address: Reg = address_bits,
        next_read_address: Bus = address_bits,
        level: Reg = address_bits,
        has_word: Flag,
        is_taken: Wire,
    }
}

impl Logic for OutputQueue {
    #[hdl_gen]
    fn update(&mut self) {
        self.memory.write.next = self.sink.valid.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.sink.data.val();
        if self.sink.valid.val() {
            self.write_address.next = self.write_address.val() + 1;
        }

        self.is_taken.next = self.has_word.val() && self.source.ready.val();
        if self.is_taken.val() {
            self.next_read_address.next = self.following_address.val();
            self.following_address.next = self.following_address.val() + 1;
            self.has_word.next = self.level[1..].val().any();
        } else {
            self.next_read_address.next = self.read_address.val();
            self.has_word.next = self.level.val().any();
        }
        self.read_address.next = self.next_read_address.val();
        self.memory.read_address.next = self.next_read_address.val();
        self.source.valid.next = self.has_word.val();
        self.source.data.next = self.memory.read_data.val();

        if self.sink.valid.val() && !self.is_taken.val() {
            self.level.next = self.level.val() + 1;
        } else if self.is_taken.val() && !self.sink.valid.val() {
            self.level.next = self.level.val() - 1;
        }
        self.has_room.next = self.rst.val() || self.level.val() <= self.threshold.val();
        if self.rst.val() {
            self.write_address.next = 0.into();
            self.read_address.next = 0.into();
            self.following_address.next = 1.into();
            self.level.next = 0.into();
            self.has_word.next = false;
        }
    }
}

block! {
    /// A deep queue, which suits a block RAM. It passes its words on while they are wanted.
    pub struct Backlog(size: QueueSize, width: usize) {
        pub sink: Stream<In> = width,
        pub is_wanted: Wire<In>,
        fifo: Fifo = Fifo::new(size.depth, width),
        pub source: Stream<Out> = Layout::data(width).marks_delayed(beside(&fifo)),
        /// The source may start on another word: all that it can still give will fit.
        pub has_room: Flag<Out>,
        threshold: Const = Word::new(index_bits(size.depth), size.threshold as u64),
        pops: Wire,
    }
}

impl Logic for Backlog {
    #[hdl_gen]
    fn update(&mut self) {
        self.fifo.push.next = self.sink.valid.val();
        self.fifo.pushed.next = self.sink.data.val();
        self.has_room.next = self.rst.val() || self.fifo.level.val() <= self.threshold.val();
        self.pops.next = self.fifo.has_word.val() && self.is_wanted.val();
        self.fifo.pop.next = self.pops.val();
        self.source.valid.next = self.pops.val();
        self.source.data.next = self.fifo.popped.val();
    }
}
