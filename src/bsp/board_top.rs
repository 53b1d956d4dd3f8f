//! The top of a board's design: its pins and its PLL around a station.

use super::board::Board;
use super::pll::{Dividers, Pll};
use super::station::Station;
use crate::hdl::prelude::*;

block! {
    /// The board's pins, as the constraints name them, and its PLL, around the line tester.
    pub struct BoardTop(board: &Board, dividers: Dividers, station: Station, line_pins: usize) {
        button_0: Option<Wire<In>> = board.button.as_ref().map(|_| ()),
        uart_rx: Wire<In>,
        uart_tx: Wire<Out>,
        led: Vec<Wire<Out>> = board.led_pins().iter().map(|_| ()),
        line_in: Vec<Wire<In>> = vec![(); line_pins],
        line_out: Vec<Wire<Out>> = vec![(); line_pins],
        drive_high: Vec<Wire<Out>> = board.fpga.drive_high.iter().map(|_| ()),
        pull_up: Vec<Wire<In>> = board.fpga.pull_up.iter().map(|_| ()),
        pll: Pll = Pll::new(dividers),
        system_clock: ClockIn = ClockIn::local(),
        pressed_level: bool =
            board.button.as_ref().is_some_and(|button| button.pressed.is_high()),
        station: Station = station,
        line_pins: usize = line_pins,
        lit: Bus = &station.leds,
        has_few_leds: bool = led.len() < lit.width(),
        lit_level: bool = board.leds.as_ref().is_some_and(|leds| leds.lit.is_high()),
    }
}

impl Logic for BoardTop {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Run on the PLL's clock while that is locked, unless a button is pressed.");
        self.system_clock.next = self.pll.system.val();
        clock!(self, system_clock, station);
        if self.station.reference.is_some {
            self.station.reference.next = self.pll.reference.val();
        }
        if self.button_0.is_some {
            self.station.may_run.next =
                self.pll.locked.val() && self.button_0.val() != self.pressed_level;
        } else {
            self.station.may_run.next = self.pll.locked.val();
        }

        comment!("Connect the pins.");
        self.station.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.station.uart_tx.val();
        self.station.line_in[self.line_pins..].next = 0.into();
        for i in 0..self.line_pins {
            self.station.line_in[i].next = self.line_in[i].val();
            self.line_out[i].next = self.station.line_out[i].val();
        }
        for i in 0..self.drive_high.len() {
            self.drive_high[i].next = true;
        }

        comment!(
            "Light the LEDs. With fewer than three, the first is steady only with lock and no errors."
        );
        self.lit[0].next =
            self.station.leds[0].val() || (self.has_few_leds && self.station.leds[1..].val() == 1);
        self.lit[1..].next = self.station.leds[1..].val();
        for i in 0..self.led.len() {
            self.led[i].next = self.lit[i].val() == self.lit_level;
        }
    }
}
