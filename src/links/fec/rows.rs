//! What the blocks that lay rows into words, or take them out again, have in common.

use super::options::FecLink;
use crate::cores::common::{Fifo, FrameCounter};
use crate::hdl::prelude::*;

/// A word ends at most this many bits before the newest.
pub const LARGEST_LAG: usize = 64;

block! {
    /// The place of the present row in its group, and in its codeword.
    pub struct RowCounter(link: &FecLink) {
        pub valid: Wire<In>,
        pub starts_group: Wire<Out>,
        pub ends_group: Wire<Out>,
        pub ends_message: Wire<Out>,
        in_group: FrameCounter = FrameCounter::new(link.transcode.code.blocks()),
        in_message: FrameCounter = FrameCounter::new(link.rows()),
    }
}

impl Logic for RowCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.in_group.valid.next = self.valid.val();
        self.in_group.restart.next = false;
        self.in_message.valid.next = self.valid.val();
        self.in_message.restart.next = false;
        self.starts_group.next = self.in_group.first.val();
        self.ends_group.next = self.in_group.last.val();
        self.ends_message.next = self.in_message.last.val();
    }
}

block! {
    /// The latest bits of a message, the newest highest. Each row adds 64, and the first row of a
    /// group its flag too.
    pub struct RowHistory(width: usize) {
        pub loads: Wire<In>,
        pub starts_group: Wire<In>,
        /// A row above its group's flag, as late after loads as a queue gives it.
        pub row: Bus<In> = 65,
        pub bits: Reg<Out> = width,
        arriving: Stream = Layout::marks().first().delayed(beside(Fifo::LATENCY)),
        kept: usize = width - 64,
        latency: usize = (&arriving, &bits).latency(),
    }
}

impl Logic for RowHistory {
    #[hdl_gen]
    fn update(&mut self) {
        self.arriving.valid.next = self.loads.val();
        self.arriving.first.next = self.starts_group.val();
        if self.arriving.valid.val() {
            self.bits[self.kept..].next = self.row[1..].val();
            if self.arriving.first.val() {
                self.bits[..self.kept - 1].next = self.bits[65..].val();
                self.bits[self.kept - 1].next = self.row[0].val();
            } else {
                self.bits[..self.kept].next = self.bits[64..].val();
            }
        }
    }
}
