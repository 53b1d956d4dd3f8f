//! The top of a board's design: its pins and its PLL around a station.

use super::board::Board;
use super::pll::{Dividers, Pll};
use super::station::Station;
use crate::hdl::prelude::*;

block! {
    /// Element `n` of a `Vec` is the port `name_n`, as the constraints call it.
    pub struct BoardTop(board: &Board, dividers: Dividers, station: Station, line_pins: usize) {
        button: Vec<Wire<In>> = board.button.iter().map(|_| ()),
        uart_rx: Wire<In>,
        uart_tx: Wire<Out>,
        led: Vec<Wire<Out>> = board.led_pins().iter().map(|_| ()),
        line_in: Vec<Wire<In>> = (0..line_pins).map(|_| ()),
        line_out: Vec<Wire<Out>> = (0..line_pins).map(|_| ()),
        drive_high: Vec<Wire<Out>> = board.fpga.drive_high.iter().map(|_| ()),
        pull_up: Vec<Wire<In>> = board.fpga.pull_up.iter().map(|_| ()),
        system_clock: ClockIn = ClockIn::local(),
        pll: Pll = Pll::new(dividers),
        station: Station = station,
        shown: Bus = 3,
        pressed_level: bool =
            board.button.as_ref().is_some_and(|button| button.pressed.is_high()),
        lit_level: bool = board.leds.as_ref().is_some_and(|leds| leds.lit.is_high()),
        leds: usize = board.led_pins().len(),
        line_pins: usize = line_pins,
    }
}

impl Logic for BoardTop {
    #[hdl_gen]
    fn update(&mut self) {
        self.system_clock.next = self.pll.system.val();
        clock!(self, system_clock, station);
        if self.station.reference.is_some {
            self.station.reference.next = self.pll.reference.val();
        }
        self.station.may_run.next = self.pll.locked.val();
        for k in 0..self.button.len() {
            self.station.may_run.next =
                self.pll.locked.val() && self.button[k].val() != self.pressed_level;
        }
        self.station.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.station.uart_tx.val();

        self.shown[1..].next = self.station.leds[1..].val();
        comment!("With fewer than three LEDs, the first is steady only with lock and no errors.");
        self.shown[0].next =
            self.station.leds[0].val() || (self.leds < 3 && self.station.leds[1..].val() == 1);
        for i in 0..self.led.len() {
            self.led[i].next = self.shown[i].val() == self.lit_level;
        }
        self.station.line_in[self.line_pins..].next = 0.into();
        for i in 0..self.line_pins {
            self.station.line_in[i].next = self.line_in[i].val();
            self.line_out[i].next = self.station.line_out[i].val();
        }
        for i in 0..self.drive_high.len() {
            self.drive_high[i].next = true;
        }
    }
}
