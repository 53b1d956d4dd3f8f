//! The top of a board's design: its pins and its PLL around a station.

use super::board::Board;
use super::pll::{Dividers, Pll};
use super::station::Station;
use crate::hdl::prelude::*;

/// Element `n` of a `Vec` is the port `name_n`, as the constraints call it.
#[derive(LogicBlock)]
pub struct BoardTop {
    clock: ClockIn,
    button: Vec<Wire<In>>,
    uart_rx: Wire<In>,
    uart_tx: Wire<Out>,
    led: Vec<Wire<Out>>,
    line_in: Vec<Wire<In>>,
    line_out: Vec<Wire<Out>>,
    drive_high: Vec<Wire<Out>>,
    pull_up: Vec<Wire<In>>,
    system_clock: ClockIn,
    pll: Pll,
    station: Station,
    shown: Bus,
    pressed_level: Switch,
    lit_level: Switch,
    leds: Size,
    line_pins: Size,
}

impl BoardTop {
    pub fn new(board: &Board, dividers: Dividers, station: Station, line_pins: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            button: board.button.iter().map(|_| Wire::new()).collect(),
            uart_rx: Wire::new(),
            uart_tx: Wire::new(),
            led: board.led_pins().iter().map(|_| Wire::new()).collect(),
            line_in: (0..line_pins).map(|_| Wire::new()).collect(),
            line_out: (0..line_pins).map(|_| Wire::new()).collect(),
            drive_high: board.fpga.drive_high.iter().map(|_| Wire::new()).collect(),
            pull_up: board.fpga.pull_up.iter().map(|_| Wire::new()).collect(),
            system_clock: ClockIn::local(),
            pll: Pll::new(dividers),
            station,
            shown: Bus::new(3),
            pressed_level: Switch::new(
                board.button.as_ref().is_some_and(|button| button.pressed.is_high()),
            ),
            lit_level: Switch::new(board.leds.as_ref().is_some_and(|leds| leds.lit.is_high())),
            leds: Size::new(board.led_pins().len()),
            line_pins: Size::new(line_pins),
        }
    }
}

impl Logic for BoardTop {
    #[hdl_gen]
    fn update(&mut self) {
        self.system_clock.next = self.pll.system.val();
        clock!(self, clock, pll);
        clock!(self, system_clock, station);
        for k in 0..self.station.reference.len() {
            self.station.reference[k].next = self.pll.reference.val();
        }
        self.station.may_run.next = self.pll.locked.val();
        for k in 0..self.button.len() {
            self.station.may_run.next =
                self.pll.locked.val() && self.button[k].val() != self.pressed_level.val();
        }
        self.station.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.station.uart_tx.val();

        self.shown[1..].next = self.station.leds[1..].val();
        comment!("With fewer than three LEDs, the first is steady only with lock and no errors.");
        self.shown[0].next = self.station.leds[0].val()
            || (self.leds.val() < 3 && self.station.leds[1..].val() == 1);
        for i in 0..self.led.len() {
            self.led[i].next = self.shown[i].val() == self.lit_level.val();
        }
        self.station.line_in[self.line_pins.val()..].next = 0.into();
        for i in 0..self.line_pins.val() {
            self.station.line_in[i].next = self.line_in[i].val();
            self.line_out[i].next = self.station.line_out[i].val();
        }
        for i in 0..self.drive_high.len() {
            self.drive_high[i].next = true;
        }
    }
}
