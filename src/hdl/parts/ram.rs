//! A memory with one write port and one read port.

use crate::hdl::node::{self, Node, Reading, Title};
use crate::hdl::prelude::*;
use crate::hdl::stages::power_up_value;

block! {
    /// A memory. [`Reading`] says when `read_data` comes.
    pub struct Ram(depth: usize, width: usize, reading: Reading) {
        let address_bits = index_bits(depth);
        pub write: Wire<In>,
        pub write_address: Bus<In> = address_bits,
        pub write_data: Bus<In> = width,
        pub read_clock: Option<ClockIn> = (reading == Reading::OwnClock).then_some(()),
        pub read: Option<Wire<In>> = (reading == Reading::TwoClocks).then_some(()),
        pub read_address: Bus<In> = address_bits,
        latency: usize = if read.is_some { Self::LATENCY } else { 1 },
        pub read_data: Delay<Out> = Clocks(latency).of(width),
        // Filled when rust-hdl's simulator first runs, as only that needs them.
        words: Plain<Vec<Word>> = Vec::new(),
        node: Node = Node::Ram(node::Ram { address_bits, width, reading }),
        purpose: Title = title(reading),
    }
}

fn title(reading: Reading) -> Title {
    match reading {
        Reading::TwoClocks => Title::new(
            "ram",
            "A memory with one write port, and a read port that takes two clocks.",
        ),
        Reading::OneClock => {
            Title::new("lut_ram", "A memory with one write port and one registered read port.")
        }
        Reading::OwnClock => Title::new(
            "dual_clock_ram",
            "A memory that is written on one clock and read on another.",
        ),
    }
}

impl Ram {
    /// Of [`Reading::TwoClocks`]: a block RAM is slow unless a second register follows the read.
    pub const LATENCY: usize = 2;
}

impl Logic for Ram {
    fn update(&mut self) {
        let (depth, width) = (1 << self.read_address.width(), self.read_data.width());
        self.words.resize_with(depth, || power_up_value(width));
        if let Some(read_clock) = self.read_clock.as_ref() {
            self.read_data.clock.next = read_clock.val();
        }
        let (from, to) = (self.read_address.val().index(), self.write_address.val().index());
        let word = self.words[from].clone();
        self.read_data.next = match self.read.as_ref().map(Wire::val) {
            Some(true) if self.write.val() && from == to => !word,
            Some(false) => Word::zero(width),
            _ => word,
        };
        if self.clock.is_rising() && self.write.val() {
            self.words[to] = self.write_data.val();
        }
    }
}
