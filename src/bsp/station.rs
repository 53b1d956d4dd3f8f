//! A tester with its PHY: all of a board's design behind the PLL.

use super::phy::dcu::DcuSite;
use super::phy::gpio::{CLOCKS_A_SYMBOL, GpioPhy};
use super::phy::serdes::SerdesPhy;
use crate::cores::common::Fifo;
use crate::hdl::prelude::*;
use crate::links::Line;
use crate::tester::Tester;

/// The pins of a line in each direction; a binary line uses only the first.
pub const LINE_PINS: usize = 2;
/// Enough to ride out the time that a sender takes to get going again.
const SHALLOWEST_QUEUE: usize = 512;

#[derive(Clone, Copy)]
pub enum PhyBuild {
    Internal,
    Gpio,
    /// Without a site the DCU is a model, whose cable is in while `line_in[0]` is high.
    Serdes(Option<DcuSite>),
}

block! {
    /// The line tester and its PHY.
    pub struct Station(tester: Tester, line: Line, phy: PhyBuild) {
        let (width, is_internal) = (tester.sent.width(), matches!(phy, PhyBuild::Internal));
        // The tester stops at half full, and the other half takes what was on its way.
        let in_flight = line.in_flight.div_ceil(width / line.symbol_bits()) + 64;
        let depth = (2 * in_flight).next_power_of_two().max(SHALLOWEST_QUEUE);
        let has_reference = matches!(phy, PhyBuild::Serdes(Some(_)));
        /// For a real SERDES.
        pub reference: Option<ClockIn> = has_reference.then_some(()),
        /// The PLL is locked and the button is not pressed. It may change at any time.
        pub may_run: Wire<In>,
        pub uart_rx: Wire<In>,
        pub line_in: Bus<In> = LINE_PINS,
        pub uart_tx: Wire<Out>,
        pub leds: Bus<Out> = 3,
        pub line_out: Bus<Out> = LINE_PINS,
        /// A synchroniser. The FPGA starts it at zero, and an unlocked PLL keeps it there.
        running: Reg = 4,
        tester: Tester = tester,
        queue: Option<Fifo> = (!is_internal).then(|| Fifo::new(depth, width)),
        has_room: Flag,
        gpio: Option<GpioPhy> = matches!(phy, PhyBuild::Gpio).then(|| {
            GpioPhy::new(width, line.symbol_bits(), line.clocks_a_symbol.unwrap_or(CLOCKS_A_SYMBOL))
        }),
        serdes: Option<SerdesPhy> =
            if let PhyBuild::Serdes(site) = phy { Some(SerdesPhy::new(site)) } else { None },
        is_internal: bool = is_internal,
        has_reference: bool = has_reference,
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        self.running[0].next = self.may_run.val();
        self.running[1..].next = self.running[..3].val();
        self.rst.next = !self.running[3].val();
        self.tester.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.tester.uart_tx.val();
        self.leds.next = self.tester.leds.val();

        if self.is_internal {
            self.tester.has_room.next = true;
            self.tester.receives.next = self.tester.sends.val();
            self.tester.received.next = self.tester.sent.val();
            self.line_out.next = 0.into();
        }
        if self.queue.is_some {
            self.queue.rst.next = self.tester.restarts.val();
            self.queue.push.next = self.tester.sends.val();
            self.queue.pushed.next = self.tester.sent.val();
            self.has_room.next = !self.queue.level[self.queue.level.width() - 1].val();
            self.tester.has_room.next = self.has_room.val();
        }
        if self.gpio.is_some {
            self.gpio.has_word.next = self.queue.has_word.val();
            self.queue.pop.next = self.gpio.takes_word.val();
            self.gpio.word.next = self.queue.popped.val();
            self.line_out.next = self.gpio.pins_out.val();
            self.gpio.pins_in.next = self.line_in[..self.gpio.pins_out.width()].val();
            self.tester.receives.next = self.gpio.receives.val();
            self.tester.received.next = self.gpio.received.val();
        }
        if self.serdes.is_some {
            if self.has_reference {
                self.serdes.reference.next = self.reference.val();
            } else {
                self.serdes.reference.next = self.clock.val();
            }
            self.line_out.next = 1.into();
            self.serdes.has_cable.next = self.line_in[0].val();
            self.serdes.has_word.next = self.queue.has_word.val();
            self.queue.pop.next = self.serdes.takes_word.val();
            self.serdes.word.next = self.queue.popped.val();
            self.tester.receives.next = self.serdes.receives.val();
            self.tester.received.next = self.serdes.received.val();
        }
    }
}
