//! The host's end of the tester's protocol. Every answer has a CRC, and every command is sent until
//! an answer shows that it was obeyed, so noise costs only time.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::port::{BytePort, Serial};
use crate::error::{Error, ParameterError};
use crate::model::prbs::Prbs;
use crate::tester::protocol::{
    BASIC_PRBS_ORDERS, BAUD, CHECK_KEY, DESIGN_KEY, IDENTITY_PREFIX, PRBS_KEY, SNAPSHOT_PREFIX,
};

const LONGEST_LINE: usize = 2048;
/// A request is sent again after this long without a byte.
const SILENCE: Duration = Duration::from_millis(300);
const TRIES_OF_A_COMMAND: usize = 20;

#[derive(Clone, Debug, Serialize)]
pub struct Identity {
    pub design: String,
    pub board: String,
    pub phy: String,
    pub clock_hz: u64,
    pub baud: u64,
    #[serde(skip)]
    pub width: u64,
    #[serde(skip)]
    pub symbol_bits: u64,
    #[serde(skip)]
    prbs_orders: String,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Snapshot {
    pub locked: bool,
    /// Line bits received while locked.
    pub bits: u64,
    /// Payload bits compared.
    pub checked_bits: u64,
    #[serde(rename = "errors_before_fec")]
    pub errors_before: u64,
    #[serde(rename = "errors_after_fec")]
    pub errors_after: u64,
    pub uncorrectable: u64,
    pub injected: u64,
    pub lock_losses: u64,
    #[serde(skip)]
    pub clocks: u64,
    #[serde(skip)]
    pub lock_clocks: u64,
    /// Changes whenever the counters are cleared.
    #[serde(skip)]
    pub epoch: u64,
    #[serde(skip)]
    mode: u64,
    #[serde(skip)]
    inject: u64,
}

fn field<'a>(fields: &'a str, key: &str) -> Option<&'a str> {
    fields.split(' ').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
}

impl Identity {
    fn parse(line: &str) -> Option<Self> {
        let (fields, design) = line.split_once(DESIGN_KEY)?;
        let number = |key| field(fields, key)?.parse().ok().filter(|&number| number > 0);
        Some(Self {
            design: design.to_owned(),
            board: field(fields, "board")?.to_owned(),
            phy: field(fields, "phy")?.to_owned(),
            clock_hz: number("clock_hz")?,
            baud: number("baud")?,
            width: number("width")?,
            symbol_bits: number("symbol_bits")?,
            prbs_orders: field(fields, PRBS_KEY).unwrap_or(BASIC_PRBS_ORDERS).to_owned(),
        })
    }

    /// A tester ignores an order that it lacks, so the host has to tell.
    pub fn must_have(&self, prbs: Prbs) -> Result<(), ParameterError> {
        if self.prbs_orders.split(',').any(|order| order.parse() == Ok(prbs)) {
            return Ok(());
        }
        let allowed = format!(
            "one that the board's bitstream has: {}. For PRBS{prbs}, build and flash it again",
            self.prbs_orders.replace(',', ", ")
        );
        Err(ParameterError::new("--prbs", prbs, allowed))
    }
}

impl Snapshot {
    fn parse(line: &str) -> Option<Self> {
        let number = |key| u64::from_str_radix(field(line, key)?, 16).ok();
        Some(Self {
            locked: number("locked")? == 1,
            bits: number("bits")?,
            checked_bits: number("checked_bits")?,
            errors_before: number("errors_before")?,
            errors_after: number("errors_after")?,
            uncorrectable: number("uncorrectable")?,
            injected: number("injected")?,
            lock_losses: number("lock_losses")?,
            clocks: number("clocks")?,
            lock_clocks: number("lock_clocks")?,
            epoch: number("epoch")?,
            mode: number("mode")?,
            inject: number("inject")?,
        })
    }
}

/// What stands between `prefix` and a correct check, whatever is around them.
fn checked_text<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    let (text, check) = line[line.rfind(prefix)?..].split_once(CHECK_KEY)?;
    let is_intact = u32::from_str_radix(check.get(..8)?, 16)
        == Ok(crc32fast::hash([text, CHECK_KEY].concat().as_bytes()));
    text.strip_prefix(prefix).filter(|text| is_intact && !text.contains(char::is_control))
}

pub struct Connection {
    port: Box<dyn BytePort>,
    name: String,
    /// How long an answer may take, with all its tries.
    patience: Duration,
}

impl Connection {
    pub fn open(name: &str, patience: Duration) -> Result<Self, Error> {
        Ok(Self::over(Serial::open(name, BAUD)?, name, patience))
    }

    pub fn over(port: impl BytePort + 'static, name: &str, patience: Duration) -> Self {
        Self { port: Box::new(port), name: name.to_owned(), patience }
    }

    pub fn identify(&mut self) -> Result<Identity, Error> {
        self.ask("?", IDENTITY_PREFIX, Identity::parse)
    }

    pub fn snapshot(&mut self) -> Result<Snapshot, Error> {
        self.ask("s", SNAPSHOT_PREFIX, Snapshot::parse)
    }

    pub fn set_inject(&mut self, setting: u32) -> Result<Snapshot, Error> {
        self.command(&format!("i {setting:x}"), |now| now.inject == u64::from(setting))
    }

    pub fn clear(&mut self) -> Result<Snapshot, Error> {
        let before = self.snapshot()?.epoch;
        self.command("c", |now| now.epoch != before)
    }

    /// Starts the link, or a raw sequence, afresh.
    pub fn restart(&mut self, prbs: Option<Prbs>) -> Result<Snapshot, Error> {
        let (before, mode) = (self.snapshot()?.epoch, prbs.map_or(0, Prbs::order).to_string());
        self.command(&format!("m {mode}"), |now| {
            now.epoch != before && format!("{:x}", now.mode) == mode
        })
    }

    fn failure(&self, problem: impl ToString) -> Error {
        Error::Serial { port: self.name.clone(), problem: problem.to_string() }
    }

    fn command(
        &mut self,
        text: &str,
        is_obeyed: impl Fn(&Snapshot) -> bool,
    ) -> Result<Snapshot, Error> {
        for _ in 0..TRIES_OF_A_COMMAND {
            self.send(text)?;
            // The first answer may be to an earlier request that seemed lost.
            for _ in 0..2 {
                if let Some(snapshot) = Some(self.snapshot()?).filter(&is_obeyed) {
                    return Ok(snapshot);
                }
            }
        }
        Err(self.failure(format!("the board answers, but does not obey `{text}`")))
    }

    /// The `#` spoils any line that noise has begun.
    fn send(&mut self, text: &str) -> Result<(), Error> {
        self.port.send(format!("#\n{text}\n").as_bytes()).map_err(|error| self.failure(error))
    }

    fn ask<T>(
        &mut self,
        request: &str,
        prefix: &str,
        parse: fn(&str) -> Option<T>,
    ) -> Result<T, Error> {
        let (start, mut has_heard) = (Instant::now(), false);
        self.port.discard_input();
        while start.elapsed() < self.patience {
            self.send(request)?;
            let line = self.read_line(start + self.patience)?;
            has_heard |= !line.is_empty();
            if let Some(answer) =
                checked_text(&String::from_utf8_lossy(&line), prefix).and_then(parse)
            {
                return Ok(answer);
            }
        }
        Err(self.failure(if has_heard {
            "something answers, but not as a line tester: check that its bitstream is loaded"
        } else {
            "there is no answer: check that the bitstream is loaded, the UART's wires, and that this is the right port"
        }))
    }

    /// All that comes up to the end of a line that has a check, or until there is silence.
    fn read_line(&mut self, deadline: Instant) -> Result<Vec<u8>, Error> {
        let (mut line, mut last_byte) = (Vec::new(), Instant::now());
        while last_byte.elapsed() < SILENCE
            && Instant::now() < deadline
            && line.len() < LONGEST_LINE
        {
            match self.port.receive().map_err(|error| self.failure(error))? {
                Some(b'\n') if String::from_utf8_lossy(&line).contains(CHECK_KEY) => break,
                Some(byte) => {
                    line.push(byte);
                    last_byte = Instant::now();
                }
                None => {}
            }
        }
        Ok(line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tester_that_lists_no_orders_has_the_basic_four() {
        let fields = "board=b phy=gpio clock_hz=100000000 baud=25000000 width=1 symbol_bits=1";
        let identity = |orders| Identity::parse(&format!("{fields}{orders} design=baser")).unwrap();
        assert_eq!(identity("").must_have(Prbs::Order23), Ok(()));
        assert_eq!(identity(" prbs=7,9").must_have(Prbs::Order9), Ok(()));
        let refusal = identity("").must_have(Prbs::Order9).unwrap_err().to_string();
        assert!(refusal.contains("bitstream has: 7, 15, 23, 31. For PRBS9, build"), "{refusal}");
    }
}
