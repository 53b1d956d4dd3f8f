//! A small queue between two clocks.

use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

/// Deep enough to stay busy while the counts cross.
const ADDRESS_BITS: usize = 5;
/// Against metastability, for what comes from another clock.
pub const SYNCHRONISER: Clocks = Clocks(2);

block! {
    /// A queue between two clocks. Only Gray-coded counts cross, each through two registers. Both
    /// sides must be in reset together for some clocks, and may then leave it in any order.
    pub struct AsyncFifo(width: usize) {
        pub sink: Stream<In> = width,
        pub read_clock: ClockIn,
        pub read_rst: Wire<In>,
        /// It is less than half full, so a few more words are safe.
        pub has_room: Flag<Out>,
        /// A word leaves in every read clock that has one.
        pub source: Stream<Out> = Layout::data(width).marks_delayed(Clocks(1)),
        written: GrayCounter = GrayCounter::new(),
        memory: Ram = Ram::new(1 << ADDRESS_BITS, width, Reading::OwnClock),
        written_as_seen: Delay = SYNCHRONISER.of(&written.gray),
        pops: Wire,
        read: GrayCounter = GrayCounter::new(),
        read_as_seen: Delay = SYNCHRONISER.of(&read.gray),
        read_decoded: Reg = &read.count,
        level: Bus = &read.count,
    }
}

impl Logic for AsyncFifo {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Write.");
        self.written.step.next = self.sink.valid.val();
        self.memory.write.next = self.sink.valid.val();
        self.memory.write_address.next =
            self.written.count[..self.memory.write_address.width()].val();
        self.memory.write_data.next = self.sink.data.val();

        comment!("On the read clock, read until the counts are equal.");
        clock!(self, read_clock, written_as_seen, read, source);
        self.memory.read_clock.next = self.read_clock.val();
        self.read.rst.next = self.read_rst.val();
        self.source.rst.next = self.read_rst.val();
        self.written_as_seen.next = self.written.gray.val();
        self.pops.next = !self.read_rst.val() && self.written_as_seen.val() != self.read.gray.val();
        self.read.step.next = self.pops.val();
        self.memory.read_address.next = self.read.count[..self.memory.read_address.width()].val();
        self.source.valid.next = self.pops.val();
        self.source.data.next = self.memory.read_data.val();

        comment!("Back on the write clock, work out how full the queue is.");
        self.read_as_seen.next = self.read.gray.val();
        for i in 0..self.read_decoded.width() {
            self.read_decoded[i].next = self.read_as_seen[i..].val().xor();
        }
        self.level.next = self.written.count.val() - self.read_decoded.val();
        self.has_room.next = !self.rst.val() && !self.level[self.level.width() - 2..].val().any();
    }
}

block! {
    /// A count, and the same in a code that changes one bit at a time.
    struct GrayCounter() {
        step: Wire<In>,
        count: Reg<Out> = ADDRESS_BITS + 1,
        gray: Reg<Out> = &count,
        following: Bus = &count,
        halved: Bus = &count,
    }
}

impl Logic for GrayCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.following.next = self.count.val() + 1;
        self.halved.next = self.following[1..].val();
        if self.rst.val() {
            self.count.next = 0.into();
            self.gray.next = 0.into();
        } else if self.step.val() {
            self.count.next = self.following.val();
            self.gray.next = self.following.val() ^ self.halved.val();
        }
    }
}
