//! A delay that may be too long for registers.

use crate::cores::common::FrameBuffer;
use crate::hdl::prelude::*;

/// A delay of more clocks than this goes into a memory.
const LONGEST_IN_REGISTERS: usize = 5;

block! {
    /// Gives each word a fixed number of clocks later: from registers if those are few, and
    /// otherwise from a memory.
    pub struct LongDelay(delay: Clocks, width: usize) {
        pub entering: Bus<In> = width,
        pub leaving: Bus<Out> = width,
        let is_short = delay.latency() <= LONGEST_IN_REGISTERS;
        delayed: Option<Delay> = is_short.then(|| delay.of(width)),
        buffer: Option<FrameBuffer> = (!is_short)
            .then(|| FrameBuffer::new(delay.after(FrameBuffer::LATENCY).latency(), width)),
    }
}

impl Logic for LongDelay {
    #[hdl_gen]
    fn update(&mut self) {
        if self.buffer.is_some {
            self.buffer.valid.next = true;
            self.buffer.entering.next = self.entering.val();
            self.leaving.next = self.buffer.leaving.val();
        } else {
            self.delayed.next = self.entering.val();
            self.leaving.next = self.delayed.val();
        }
    }
}
