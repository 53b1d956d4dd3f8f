//! A small queue between two clocks.

use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

/// Deep enough to stay busy while the counts cross.
const ADDRESS_BITS: usize = 5;

block! {
    /// A queue between two clocks.
    /// Only Gray-coded counts cross, each through two registers. Both sides must be in reset together
    /// for some clocks, and may then leave it in any order.
    pub struct AsyncFifo(width: usize) {
        pub push: Wire<In>,
        pub pushed: Bus<In> = width,
        /// It is less than half full, so a few more words are safe.
        pub has_room: Flag<Out>,
        pub read_clock: ClockIn,
        pub read_rst: Wire<In>,
        /// A word leaves in every read clock that has one.
        pub has_popped: Flag<Out>,
        pub popped: Bus<Out> = width,
        memory: Ram = Ram::new(1 << ADDRESS_BITS, width, Reading::OwnClock),
        written: GrayCounter = GrayCounter::new(),
        read: GrayCounter = GrayCounter::new(),
        written_as_seen: Delay = Clocks(2).of(ADDRESS_BITS + 1),
        read_as_seen: Delay = Clocks(2).of(ADDRESS_BITS + 1),
        read_count: Reg = ADDRESS_BITS + 1,
        level: Bus = ADDRESS_BITS + 1,
        pops: Wire,
    }
}

impl Logic for AsyncFifo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, read_clock, has_popped, read, written_as_seen);
        self.memory.read_clock.next = self.read_clock.val();
        self.written.step.next = self.push.val();
        self.memory.write.next = self.push.val();
        self.memory.write_address.next =
            self.written.count[..self.memory.write_address.width()].val();
        self.memory.write_data.next = self.pushed.val();
        self.read_as_seen.next = self.read.gray.val();
        for i in 0..self.read_count.width() {
            self.read_count[i].next = self.read_as_seen[i..].val().xor();
        }
        self.level.next = self.written.count.val() - self.read_count.val();
        self.has_room.next = !self.rst.val() && !self.level[self.level.width() - 2..].val().any();

        self.written_as_seen.next = self.written.gray.val();
        self.pops.next = !self.read_rst.val() && self.written_as_seen.val() != self.read.gray.val();
        self.read.rst.next = self.read_rst.val();
        self.read.step.next = self.pops.val();
        self.memory.read_address.next = self.read.count[..self.memory.read_address.width()].val();
        self.has_popped.next = self.pops.val();
        self.popped.next = self.memory.read_data.val();
    }
}

block! {
    /// A count, and the same in a code that changes one bit at a time.
    struct GrayCounter() {
        step: Wire<In>,
        count: Reg<Out> = ADDRESS_BITS + 1,
        gray: Reg<Out> = ADDRESS_BITS + 1,
        following: Bus = ADDRESS_BITS + 1,
        halved: Bus = ADDRESS_BITS + 1,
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
