//! A small queue between two clocks.

use crate::hdl::parts::{Delay, DualClockRam};
use crate::hdl::prelude::*;

/// Deep enough to stay busy while the counts cross.
const ADDRESS_BITS: usize = 5;

/// Only Gray-coded counts cross, each through two registers. Both sides must be in reset together
/// for some clocks, and may then leave it in any order.
#[derive(LogicBlock)]
pub struct AsyncFifo {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub push: Wire<In>,
    pub pushed: Bus<In>,
    /// It is less than half full, so a few more words are safe.
    pub has_room: Flag<Out>,
    pub read_clock: ClockIn,
    pub read_rst: Wire<In>,
    /// A word leaves in every read clock that has one.
    pub has_popped: Flag<Out>,
    pub popped: Bus<Out>,
    memory: DualClockRam,
    written: GrayCounter,
    read: GrayCounter,
    written_as_seen: Delay,
    read_as_seen: Delay,
    read_count: Reg,
    level: Bus,
    pops: Wire,
}

impl AsyncFifo {
    pub fn new(width: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            push: Wire::new(),
            pushed: Bus::new(width),
            has_room: Flag::new(),
            read_clock: ClockIn::new(),
            read_rst: Wire::new(),
            has_popped: Flag::new(),
            popped: Bus::new(width),
            memory: DualClockRam::new(1 << ADDRESS_BITS, width),
            written: GrayCounter::new(),
            read: GrayCounter::new(),
            written_as_seen: Delay::new(ADDRESS_BITS + 1, 2),
            read_as_seen: Delay::new(ADDRESS_BITS + 1, 2),
            read_count: Reg::new(ADDRESS_BITS + 1),
            level: Bus::new(ADDRESS_BITS + 1),
            pops: Wire::new(),
        }
    }
}

impl Logic for AsyncFifo {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("async_fifo: A queue between two clocks.");
        clock!(self, clock, has_room, memory, written, read_as_seen, read_count);
        clock!(self, read_clock, has_popped, read, written_as_seen);
        self.memory.read_clock.next = self.read_clock.val();
        self.written.rst.next = self.rst.val();
        self.written.step.next = self.push.val();
        self.memory.write.next = self.push.val();
        self.memory.write_address.next =
            self.written.count[..self.memory.write_address.width()].val();
        self.memory.write_data.next = self.pushed.val();
        self.read_as_seen.d.next = self.read.gray.val();
        for i in 0..self.read_count.width() {
            self.read_count[i].next = self.read_as_seen.q[i..].val().xor();
        }
        self.level.next = self.written.count.val() - self.read_count.val();
        self.has_room.next = !self.rst.val() && !self.level[self.level.width() - 2..].val().any();

        self.written_as_seen.d.next = self.written.gray.val();
        self.pops.next =
            !self.read_rst.val() && self.written_as_seen.q.val() != self.read.gray.val();
        self.read.rst.next = self.read_rst.val();
        self.read.step.next = self.pops.val();
        self.memory.read_address.next = self.read.count[..self.memory.read_address.width()].val();
        self.has_popped.next = self.pops.val();
        self.popped.next = self.memory.read_data.val();
    }
}

#[derive(LogicBlock)]
struct GrayCounter {
    clock: ClockIn,
    rst: Wire<In>,
    step: Wire<In>,
    count: Reg<Out>,
    gray: Reg<Out>,
    following: Bus,
    halved: Bus,
}

impl GrayCounter {
    fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            step: Wire::new(),
            count: Reg::new(ADDRESS_BITS + 1),
            gray: Reg::new(ADDRESS_BITS + 1),
            following: Bus::new(ADDRESS_BITS + 1),
            halved: Bus::new(ADDRESS_BITS + 1),
        }
    }
}

impl Logic for GrayCounter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("gray_counter: A count, and the same in a code that changes one bit at a time.");
        clock!(self, clock, count, gray);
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
