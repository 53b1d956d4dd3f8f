//! Reading a board file as any editor saves it, and pointing at its mistakes.

use std::ops::{Range, RangeInclusive};
use std::path::Path;

use toml::Spanned;

use super::{Board, Pin};
use crate::Error;
use crate::bsp::Part;
use crate::host::read_text;

const FORMAT: u32 = 1;
const LONGEST_FILE: usize = 1 << 16;
const CONFIG_MHZ: [f64; 6] = [2.4, 4.8, 9.7, 19.4, 38.8, 62.0];

/// Where the mistake is in the text, and what it is.
type Mistake = (Range<usize>, String);

pub fn read(path: &Path) -> Result<Board, Error> {
    let text = read_text(path, LONGEST_FILE)?.ok_or_else(|| Error::Board {
        path: path.to_owned(),
        problem: format!("it may have {LONGEST_FILE} bytes at most"),
    })?;
    parse(&text, path)
}

pub fn parse(text: &str, path: &Path) -> Result<Board, Error> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ");
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    let parsed = toml::from_str(&with_lower_case_keys(text));
    let parsed = parsed.map_err(|error| (error.span().unwrap_or(0..0), error.message().to_owned()));
    parsed.and_then(checked).map_err(|(span, cause)| {
        let number = text.as_bytes()[..span.start.min(text.len())]
            .iter()
            .filter(|&&byte| byte == b'\n')
            .count();
        let line: String = text
            .lines()
            .nth(number)
            .unwrap_or_default()
            .trim()
            .chars()
            .filter(|c| !c.is_control())
            .take(80)
            .collect();
        let is_placed = span.start > 0 || !cause.starts_with("missing");
        let problem =
            if is_placed { format!("line {} (`{line}`): {cause}", number + 1) } else { cause };
        Error::Board { path: path.to_owned(), problem }
    })
}

/// Every byte stays in its place, so spans hold for the original text.
fn with_lower_case_keys(text: &str) -> String {
    let lower = |line: &str| {
        let key_end =
            if line.trim_start().starts_with('[') { line.find(']') } else { line.find('=') };
        let (key, rest) = line.split_at(key_end.unwrap_or(0));
        key.to_ascii_lowercase() + rest
    };
    text.split_inclusive('\n').map(lower).collect()
}

fn require<T>(
    value: &Spanned<T>,
    holds: bool,
    allowed: impl std::fmt::Display,
) -> Result<(), Mistake> {
    if holds { Ok(()) } else { Err((value.span(), format!("it must be {allowed}"))) }
}

fn within<T: PartialOrd + std::fmt::Display>(
    value: &Spanned<T>,
    range: RangeInclusive<T>,
) -> Result<(), Mistake> {
    require(
        value,
        range.contains(value.get_ref()),
        format!("from {} to {}", range.start(), range.end()),
    )
}

fn checked(mut board: Board) -> Result<Board, Mistake> {
    if let Some(format) = &board.format {
        require(
            format,
            *format.get_ref() == FORMAT,
            format!("{FORMAT}; this file is for a newer linesmith"),
        )?;
    }
    let fpga = &board.fpga;
    let part = Part::new(fpga.device.get_ref(), None);
    let part =
        part.map_err(|error| (fpga.device.span(), format!("it must be {}", error.allowed())))?;
    board.part = fpga.speed.as_ref().map_or(Ok(part), |speed| {
        Part::new(fpga.device.get_ref(), Some(*speed.get_ref()))
            .map_err(|error| (speed.span(), format!("it must be {}", error.allowed())))
    })?;
    if let Some(mhz) = &fpga.config_mhz {
        require(mhz, CONFIG_MHZ.contains(mhz.get_ref()), format!("one of {CONFIG_MHZ:?}"))?;
    }
    within(&board.clock.mhz, 10.0..=400.0)?;
    if let Some(leds) = &board.leds {
        require(&leds.pins, (1..=3).contains(&leds.pins.get_ref().len()), "one to three pins")?;
    }
    if let Some(gpio) = &board.gpio {
        let count = gpio.outputs.get_ref().len();
        require(&gpio.outputs, (1..=2).contains(&count), "one pin, or two for ternary links")?;
        require(&gpio.inputs, gpio.inputs.get_ref().len() == count, "as many pins as `out`")?;
    }
    if let Some(serdes) = &board.serdes {
        require(
            &serdes.dcu,
            part.dcus() > 0,
            "left out with all of [serdes], as this device has no SERDES",
        )?;
        within(&serdes.dcu, 0..=part.dcus() - 1)?;
        within(&serdes.channel, 0..=1)?;
        serdes.reference_mhz.iter().try_for_each(|mhz| within(mhz, 50.0..=320.0))?;
    }
    let alternatives = board.revisions.values().chain([&fpga.pull_up]);
    alternatives.into_iter().try_for_each(|extra| no_pin_twice(&board, extra))?;
    Ok(board)
}

fn no_pin_twice(board: &Board, extra: &[Pin]) -> Result<(), Mistake> {
    let mut pins = vec![&board.clock.pin, &board.uart.tx, &board.uart.rx];
    pins.extend(board.button.iter().map(|button| &button.pin).chain(board.led_pins()));
    pins.extend(
        board
            .gpio
            .iter()
            .flat_map(|gpio| gpio.outputs.get_ref().iter().chain(gpio.inputs.get_ref())),
    );
    pins.extend(board.fpga.drive_high.iter().chain(extra));
    pins.sort_by_key(|pin| pin.span().start);
    let repeated = pins.iter().enumerate().find(|(index, pin)| pins[..*index].contains(pin));
    repeated.map_or(Ok(()), |(_, pin)| {
        Err((pin.span(), format!("ball {} is used twice", pin.get_ref())))
    })
}
