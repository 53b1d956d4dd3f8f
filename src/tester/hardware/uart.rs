//! A UART: eight data bits, no parity, one stop bit.

use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;

block! {
    /// Sends a byte.
    pub struct UartSender(clocks_a_bit: usize) {
        /// Taken only while `is_idle`.
        pub send: Wire<In>,
        pub byte: Bus<In> = 8,
        pub is_idle: Flag<Out>,
        pub pin: Wire<Out>,
        baud: FrameCounter = FrameCounter::new(clocks_a_bit),
        bits: FrameCounter = FrameCounter::new(10),
        /// Inverted, so that the pin idles high from power-up.
        shifter: Reg = 9,
    }
}

impl Logic for UartSender {
    #[hdl_gen]
    fn update(&mut self) {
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
            if self.send.val() {
                self.is_idle.next = false;
                self.shifter[0].next = true;
                self.shifter[1..].next = !self.byte.val();
            }
        } else if self.baud.last.val() {
            self.shifter.next = self.shifter[1..].val();
            self.is_idle.next = self.bits.last.val();
        }
        self.pin.next = !self.shifter[0].val();
    }
}

block! {
    /// Receives a byte. A glitch is ignored, and a bad stop bit drops the byte.
    pub struct UartReceiver(clocks_a_bit: usize) {
        pub pin: Wire<In>,
        pub valid: Flag<Out>,
        pub byte: Reg<Out> = 8,
        /// A synchroniser, and the level before.
        samples: Reg = 3,
        is_idle: Flag,
        baud: FrameCounter = FrameCounter::new(clocks_a_bit),
        bits: FrameCounter = FrameCounter::new(10),
        at_middle: Flag,
        middle: usize = clocks_a_bit / 2 - 2,
    }
}

impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.samples[0].next = self.pin.val();
        self.samples[1..].next = self.samples[..2].val();
        self.baud.rst.next = self.is_idle.val();
        self.baud.valid.next = true;
        self.baud.restart.next = false;
        self.at_middle.next = !self.is_idle.val() && self.baud.index.val() == self.middle;
        self.bits.rst.next = self.is_idle.val();
        self.bits.valid.next = self.at_middle.val();
        self.bits.restart.next = false;
        self.valid.next = false;
        if self.rst.val() {
            self.is_idle.next = true;
            self.samples.next = 7.into();
        } else if self.is_idle.val() {
            self.is_idle.next = self.samples[1..].val() != 2;
        } else if self.at_middle.val() {
            if self.bits.last.val() {
                self.is_idle.next = true;
                self.valid.next = self.samples[1].val();
            } else {
                self.is_idle.next = self.bits.first.val() && self.samples[1].val();
                self.byte[..7].next = self.byte[1..].val();
                self.byte[7].next = self.samples[1].val();
            }
        }
    }
}
