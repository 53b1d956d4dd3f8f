//! A small queue between two clocks.

use crate::cores::common::{GrayCounter, GrayReader, SYNCHRONISER};
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

/// Deep enough to stay busy while the counts cross.
const ADDRESS_BITS: usize = 5;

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
        written: GrayCounter = GrayCounter::new(ADDRESS_BITS + 1, false),
        memory: Ram = Ram::new(1 << ADDRESS_BITS, width, Reading::OwnClock),
        written_as_seen: Delay = SYNCHRONISER.of(&written.gray),
        pops: Wire,
        read: GrayCounter = GrayCounter::new(ADDRESS_BITS + 1, false),
        read_as_seen: GrayReader = GrayReader::new(read.gray.width()),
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
        self.read_as_seen.gray.next = self.read.gray.val();
        self.level.next = self.written.count.val() - self.read_as_seen.count.val();
        self.has_room.next = !self.rst.val() && !self.level[self.level.width() - 2..].val().any();
    }
}
