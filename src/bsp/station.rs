//! A tester with its PHY: all of a board's design behind the PLL.

use super::phy::dcu::DcuSite;
use super::phy::gpio::{CLOCKS_A_SYMBOL, GpioPhy};
use super::phy::serdes::SerdesPhy;
use crate::cores::common::Fifo;
use crate::hdl::prelude::*;
use crate::links::Line;
use crate::tester::{LEDS, Tester};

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
        /// For a real SERDES.
        pub reference: Option<ClockIn> = matches!(phy, PhyBuild::Serdes(Some(_))).then_some(()),
        /// The PLL is locked and the button is not pressed. It may change at any time.
        pub may_run: Wire<In>,
        pub uart_rx: Wire<In>,
        pub line_in: Bus<In> = LINE_PINS,
        pub uart_tx: Wire<Out>,
        pub leds: Bus<Out> = LEDS,
        pub line_out: Bus<Out> = LINE_PINS,
        /// The FPGA starts its registers at zero, and an unlocked PLL keeps them there.
        running: BitDelay = Clocks(4),
        tester: Tester = tester,
        let width = tester.line_source.data.width();
        queue: Option<Fifo> = (!matches!(phy, PhyBuild::Internal))
            .then(|| Fifo::new(queue_depth(line, width), width)),
        has_room: Option<Flag> = queue.is_some.then_some(()),
        gpio: Option<GpioPhy> = matches!(phy, PhyBuild::Gpio).then(|| {
            GpioPhy::new(width, line.symbol_bits(), line.clocks_a_symbol.unwrap_or(CLOCKS_A_SYMBOL))
        }),
        // Constraints name its clocks by this path.
        serdes_0: Option<SerdesPhy> =
            if let PhyBuild::Serdes(site) = phy { Some(SerdesPhy::new(site)) } else { None },
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Run the tester once the clock is good.");
        self.running.next = self.may_run.val();
        self.rst.next = !self.running.val();
        self.tester.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.tester.uart_tx.val();
        self.leds.next = self.tester.leds.val();

        comment!("Take its words over the line and back.");
        if self.queue.is_some {
            self.queue.rst.next = self.tester.restarts.val();
            self.queue.push.next = self.tester.line_source.valid.val();
            self.queue.pushed.next = self.tester.line_source.data.val();
            self.has_room.next = !self.queue.level[self.queue.level.width() - 1].val();
            self.tester.has_room.next = self.has_room.val();
        }
        if self.gpio.is_some {
            self.gpio.has_word.next = self.queue.has_word.val();
            self.queue.pop.next = self.gpio.takes_word.val();
            self.gpio.word.next = self.queue.popped.val();
            self.line_out.next = self.gpio.pins_out.val();
            self.gpio.pins_in.next = self.line_in[..self.gpio.pins_out.width()].val();
            Stream::join(&mut self.gpio.source, &mut self.tester.line_sink);
        } else if self.serdes_0.is_some {
            if self.reference.is_some {
                self.serdes_0.reference.next = self.reference.val();
            } else {
                self.serdes_0.reference.next = self.clock.val();
            }
            self.line_out.next = 1.into();
            self.serdes_0.has_cable.next = self.line_in[0].val();
            self.serdes_0.has_word.next = self.queue.has_word.val();
            self.queue.pop.next = self.serdes_0.takes_word.val();
            self.serdes_0.word.next = self.queue.popped.val();
            Stream::join(&mut self.serdes_0.source, &mut self.tester.line_sink);
        } else {
            self.tester.has_room.next = true;
            Stream::join(&mut self.tester.line_source, &mut self.tester.line_sink);
            self.line_out.next = 0.into();
        }
    }
}

/// The tester stops at half full, and the other half takes what was on its way.
fn queue_depth(line: Line, width: usize) -> usize {
    let in_flight = line.in_flight.div_ceil(width / line.symbol_bits()) + 64;
    (2 * in_flight).next_power_of_two().max(SHALLOWEST_QUEUE)
}
