//! Where frames wait while they are decoded.

use crate::cores::common::Burst;
use crate::hdl::parts::{Ram, Reading};
use crate::hdl::prelude::*;

block! {
    /// A queue of whole frames, which keeps them until their errors are known. A frame that is cut
    /// short is written over by the next.
    pub struct FrameStore(words: usize, most_words: usize, width: usize) {
        /// The data comes a clock after its marks.
        pub sink: Stream<In> = Layout::data(width).first().last(),
        /// Sends the oldest frame on, in consecutive clocks.
        pub fetch: Wire<In>,
        pub source: Stream<Out> = sink.layout().marks_delayed(Clocks(Ram::LATENCY)),
        let address_bits = index_bits(most_words);
        frame_words: Const = Word::new(address_bits, words as u64),
        /// The address of the first word of the frame that is coming in.
        frame_start: Reg = address_bits,
        is_writing: Flag,
        write_address: Reg = address_bits,
        reading: Burst = Burst::new(words),
        read_address: Reg = address_bits,
        memory: Ram = Ram::new(most_words, width, Reading::TwoClocks),
    }
}

impl FrameStore {
    /// From `fetch` to the first word. The search needs it, and sets the size of the store.
    pub const LATENCY: usize = Burst::LATENCY + Ram::LATENCY;
}

impl Logic for FrameStore {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: write each word. Only a frame's last word claims the frame's space.");
        self.is_writing.next = self.sink.valid.val();
        if self.sink.valid.val() && self.sink.first.val() {
            self.write_address.next = self.frame_start.val();
        } else if self.sink.valid.val() {
            self.write_address.next = self.write_address.val() + 1;
        }
        if self.rst.val() {
            self.frame_start.next = 0.into();
        } else if self.sink.valid.val() && self.sink.last.val() {
            self.frame_start.next = self.frame_start.val() + self.frame_words.val();
        }
        self.memory.write.next = self.is_writing.val();
        self.memory.write_address.next = self.write_address.val();
        self.memory.write_data.next = self.sink.data.val();

        comment!("Step 2: read a frame for each fetch.");
        self.reading.start.next = self.fetch.val();
        if self.rst.val() {
            self.read_address.next = 0.into();
        } else if self.reading.valid.val() {
            self.read_address.next = self.read_address.val() + 1;
        }
        self.memory.read.next = true;
        self.memory.read_address.next = self.read_address.val();
        self.source.valid.next = self.reading.valid.val();
        self.source.first.next = self.reading.first.val();
        self.source.last.next = self.reading.last.val();
        self.source.data.next = self.memory.read_data.val();
    }
}
