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

#[derive(LogicBlock)]
pub struct Station {
    pub clock: ClockIn,
    /// For a real SERDES.
    pub reference: Vec<ClockIn>,
    /// The PLL is locked and the button is not pressed. It may change at any time.
    pub may_run: Wire<In>,
    pub uart_rx: Wire<In>,
    pub line_in: Bus<In>,
    pub uart_tx: Wire<Out>,
    pub leds: Bus<Out>,
    pub line_out: Bus<Out>,
    /// A synchroniser. The FPGA starts it at zero, and an unlocked PLL keeps it there.
    running: Reg,
    rst: Wire,
    tester: Tester,
    queue: Vec<Fifo>,
    has_room: Flag,
    gpio: Vec<GpioPhy>,
    serdes: Vec<SerdesPhy>,
    is_internal: Switch,
    has_reference: Switch,
}

top_level!(Station: may_run, uart_rx, line_in => uart_tx, leds, line_out);

impl Station {
    pub fn new(tester: Tester, line: Line, phy: PhyBuild) -> Self {
        let (width, is_internal) = (tester.sent.width(), matches!(phy, PhyBuild::Internal));
        // The tester stops at half full, and the other half takes what was on its way.
        let in_flight = line.in_flight.div_ceil(width / line.symbol_bits()) + 64;
        let depth = (2 * in_flight).next_power_of_two().max(SHALLOWEST_QUEUE);
        let has_reference = matches!(phy, PhyBuild::Serdes(Some(_)));
        Self {
            clock: ClockIn::new(),
            reference: Vec::from_iter(has_reference.then(ClockIn::new)),
            may_run: Wire::new(),
            uart_rx: Wire::new(),
            line_in: Bus::new(LINE_PINS),
            uart_tx: Wire::new(),
            leds: Bus::new(3),
            line_out: Bus::new(LINE_PINS),
            running: Reg::new(4),
            rst: Wire::new(),
            tester,
            queue: Vec::from_iter((!is_internal).then(|| Fifo::new(depth, width))),
            has_room: Flag::new(),
            gpio: Vec::from_iter(matches!(phy, PhyBuild::Gpio).then(|| {
                GpioPhy::new(
                    width,
                    line.symbol_bits(),
                    line.clocks_a_symbol.unwrap_or(CLOCKS_A_SYMBOL),
                )
            })),
            serdes: if let PhyBuild::Serdes(site) = phy {
                vec![SerdesPhy::new(site)]
            } else {
                Vec::new()
            },
            is_internal: Switch::new(is_internal),
            has_reference: Switch::new(has_reference),
        }
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("station: The line tester and its PHY.");
        clock!(self, clock, running, tester, has_room);
        self.running[0].next = self.may_run.val();
        self.running[1..].next = self.running[..3].val();
        self.rst.next = !self.running[3].val();
        self.tester.rst.next = self.rst.val();
        self.tester.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.tester.uart_tx.val();
        self.leds.next = self.tester.leds.val();

        if self.is_internal.val() {
            self.tester.has_room.next = true;
            self.tester.receives.next = self.tester.sends.val();
            self.tester.received.next = self.tester.sent.val();
            self.line_out.next = 0.into();
        }
        for k in 0..self.queue.len() {
            clock!(self, clock, queue[k]);
            self.queue[k].rst.next = self.tester.restarts.val();
            self.queue[k].push.next = self.tester.sends.val();
            self.queue[k].pushed.next = self.tester.sent.val();
            self.has_room.next = !self.queue[k].level[self.queue[k].level.width() - 1].val();
            self.tester.has_room.next = self.has_room.val();
        }
        for k in 0..self.gpio.len() {
            clock!(self, clock, gpio[k]);
            self.gpio[k].rst.next = self.rst.val();
            self.gpio[k].has_word.next = self.queue[0].has_word.val();
            self.queue[0].pop.next = self.gpio[k].takes_word.val();
            self.gpio[k].word.next = self.queue[0].popped.val();
            self.line_out.next = self.gpio[k].pins_out.val();
            self.gpio[k].pins_in.next = self.line_in[..self.gpio[k].pins_out.width()].val();
            self.tester.receives.next = self.gpio[k].receives.val();
            self.tester.received.next = self.gpio[k].received.val();
        }
        for k in 0..self.serdes.len() {
            clock!(self, clock, serdes[k]);
            if self.has_reference.val() {
                self.serdes[k].reference.next = self.reference[0].val();
            } else {
                self.serdes[k].reference.next = self.clock.val();
            }
            self.serdes[k].rst.next = self.rst.val();
            self.line_out.next = 1.into();
            self.serdes[k].has_cable.next = self.line_in[0].val();
            self.serdes[k].has_word.next = self.queue[0].has_word.val();
            self.queue[0].pop.next = self.serdes[k].takes_word.val();
            self.serdes[k].word.next = self.queue[0].popped.val();
            self.tester.receives.next = self.serdes[k].receives.val();
            self.tester.received.next = self.serdes[k].received.val();
        }
    }
}
