//! Constraints in Lattice's LPF format.
//!
//! rust-hdl's `generate_lpf` knows neither pull resistors, nor clocks inside the design, nor
//! `SYSCONFIG`, so it does not serve here.

use std::fmt::Write;

use super::board::{Board, IoType, Pin};

/// `clocks` are the nets inside the design, with their frequencies.
pub fn constraints(board: &Board, uses_gpio: bool, clocks: &[(&str, u64)]) -> String {
    let mut text = format!("# Constraints of the linesmith line tester on {}.\n\n", board.name);
    let mut port = |name: &str, pin: &Pin, io: &IoType, pull: Option<bool>| {
        let pull = match pull.filter(|_| io.is_single_ended_cmos()) {
            Some(true) => "UP",
            Some(false) => "DOWN",
            None => "NONE",
        };
        let _ = writeln!(text, "LOCATE COMP \"{name}\" SITE \"{}\";", pin.get_ref());
        let _ = writeln!(text, "IOBUF PORT \"{name}\" IO_TYPE={io} PULLMODE={pull};");
    };
    port("clk", &board.clock.pin, &board.clock.io, None);
    port("uart_rx", &board.uart.rx, &board.uart.io, Some(true));
    port("uart_tx", &board.uart.tx, &board.uart.io, None);
    let mut ports = |name: &str, pins: &[Pin], io: &IoType, pull| {
        pins.iter()
            .enumerate()
            .for_each(|(index, pin)| port(&format!("{name}_{index}"), pin, io, pull));
    };
    if let Some(button) = &board.button {
        ports(
            "button",
            std::slice::from_ref(&button.pin),
            &button.io,
            Some(!button.pressed.is_high()),
        );
    }
    if let Some(leds) = &board.leds {
        ports("led", leds.pins.get_ref(), &leds.io, None);
    }
    if let Some(gpio) = board.gpio.as_ref().filter(|_| uses_gpio) {
        // An input without a wire must be stuck, and not pick up the output beside it.
        ports("line_in", gpio.inputs.get_ref(), &gpio.io, Some(false));
        ports("line_out", gpio.outputs.get_ref(), &gpio.io, None);
    }
    ports("drive_high", &board.fpga.drive_high, &IoType::default(), None);
    ports("pull_up", &board.fpga.pull_up, &IoType::default(), Some(true));

    let _ = writeln!(text, "\nFREQUENCY PORT \"clk\" {} MHZ;", board.clock.mhz.get_ref());
    for (net, hz) in clocks {
        let _ = writeln!(text, "FREQUENCY NET \"{net}\" {} MHZ;", *hz as f64 / 1e6);
    }
    for setting in &board.fpga.sysconfig {
        let _ = writeln!(text, "SYSCONFIG {setting};");
    }
    text
}
