//! A UART: eight data bits, no parity, one stop bit.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;

/// With the start bit and the stop bit.
const BITS_A_BYTE: usize = 10;

block! {
    /// Sends bytes with no parity and one stop bit.
    pub struct UartSender(clocks_a_bit: usize) {
        pub sink: Stream<In> = Layout::data(8).ready(),
        pub pin: Wire<Out>,
        is_idle: Flag,
        baud: FrameCounter = FrameCounter::new(clocks_a_bit),
        bits: FrameCounter = FrameCounter::new(BITS_A_BYTE),
        /// Inverted, so that the pin idles high from power-up.
        shifter: Reg = 9,
    }
}

impl Logic for UartSender {
    #[hdl_gen]
    fn update(&mut self) {
        self.sink.ready.next = self.is_idle.val();
        self.baud.rst.next = self.is_idle.val();
        self.baud.valid.next = true;
        self.baud.restart.next = false;
        self.bits.rst.next = self.is_idle.val();
        self.bits.valid.next = self.baud.last.val();
        self.bits.restart.next = false;
        if self.rst.val() {
            self.is_idle.next = true;
            self.shifter.next = 0.into();
        } else if self.is_idle.val() {
            if self.sink.valid.val() {
                self.is_idle.next = false;
                self.shifter[0].next = true;
                self.shifter[1..].next = !self.sink.data.val();
            }
        } else if self.baud.last.val() {
            self.shifter.next = self.shifter[1..].val();
            self.is_idle.next = self.bits.last.val();
        }
        self.pin.next = !self.shifter[0].val();
    }
}

block! {
    /// Receives bytes with no parity. A glitch is ignored, and a bad stop bit drops the byte.
    pub struct UartReceiver(clocks_a_bit: usize) {
        pub pin: Wire<In>,
        pub source: Stream<Out> = Layout::data(8).registered(),
        /// Two stages against metastability, and the level before.
        samples: Reg = 3,
        level: Wire,
        falls: Wire,
        is_idle: Flag,
        baud: FrameCounter = FrameCounter::new(clocks_a_bit),
        middle: usize = clocks_a_bit / 2 - 2,
        at_middle: Flag,
        bits: FrameCounter = FrameCounter::new(BITS_A_BYTE),
    }
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Find the middle of each bit, counting from the edge of the start bit.");
        self.samples[0].next = self.pin.val();
        self.samples[1..].next = self.samples[..2].val();
        self.level.next = self.samples[1].val();
        self.falls.next = self.samples[2].val() && !self.level.val();
        self.baud.rst.next = self.is_idle.val();
        self.baud.valid.next = true;
        self.baud.restart.next = false;
        self.at_middle.next = !self.is_idle.val() && self.baud.index.val() == self.middle;

        comment!("Gather the bits.");
        self.bits.rst.next = self.is_idle.val();
        self.bits.valid.next = self.at_middle.val();
        self.bits.restart.next = false;
        self.source.valid.next = false;
        if self.rst.val() {
            self.is_idle.next = true;
            self.samples.next = 7.into();
        } else if self.is_idle.val() {
            self.is_idle.next = !self.falls.val();
        } else if self.at_middle.val() {
            if self.bits.last.val() {
                self.is_idle.next = true;
                self.source.valid.next = self.level.val();
            } else {
                self.is_idle.next = self.bits.first.val() && self.level.val();
                self.source.data[..7].next = self.source.data[1..].val();
                self.source.data[7].next = self.level.val();
            }
        }
    }
}
