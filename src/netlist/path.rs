//! Resolves the signal names in rust-hdl's tree.
//!
//! `#[hdl_gen]` keeps an indexed name as text, with `$` for each dot: `self.rows[Lane(i + 1)][..8]`
//! arrives as `rows[Lane(i+1)][$$8]`. This is the parser for that text.

use super::expr::Bits;
use super::fault::Fault;
use super::module::whole;
use super::symbols::{Symbol, Symbols};
use crate::hdl::field::{CLOCK, Parameter, RESET};

pub enum Resolved {
    Parameter(Parameter),
    Bits(Bits),
    /// The clock or the reset of a child that has no use for it.
    Spare,
    /// The clock of the signal or stream with this path.
    ClockOf(String),
    ResetOf(String),
}

struct Parser<'a> {
    symbols: &'a Symbols,
    indices: &'a [(String, usize)],
    whole: &'a str,
    rest: &'a str,
}

pub fn resolve(
    text: &str,
    symbols: &Symbols,
    indices: &[(String, usize)],
) -> Result<Resolved, Fault> {
    // A long name is wrapped before rust-hdl removes its spaces.
    let rewrapped;
    let text = if text.contains('\n') {
        rewrapped = text.replace('\n', "").replace("self$", "");
        &rewrapped
    } else {
        text
    };
    let text = text.strip_suffix("$next").unwrap_or(text);
    let mut parser = Parser { symbols, indices, whole: text, rest: text };
    let resolved = parser.name()?;
    if parser.rest.is_empty() { Ok(resolved) } else { Err(parser.unknown()) }
}

impl<'a> Parser<'a> {
    fn unknown(&self) -> Fault {
        Fault::UnknownName(self.whole.to_owned())
    }

    fn out_of_range(&self) -> Fault {
        Fault::OutOfRange(self.whole.to_owned())
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn eat_field(&mut self, field: &str) -> bool {
        let start = self.rest;
        let is_next = self.eat("$") && self.word() == field;
        if !is_next {
            self.rest = start;
        }
        is_next
    }

    fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.unknown()) }
    }

    fn word(&mut self) -> &'a str {
        let end = self.rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        word
    }

    fn name(&mut self) -> Result<Resolved, Fault> {
        let first = self.word();
        if let Some((_, value)) = self.indices.iter().rev().find(|(name, _)| name == first) {
            return Ok(Resolved::Parameter(Parameter::Number(*value)));
        }
        let mut path = first.to_owned();
        let net = loop {
            if self.eat_field("is_some") {
                return Ok(Resolved::Parameter(Parameter::Choice(self.symbols.is_some(&path))));
            } else if self.symbols.is_own(&path) && self.eat_field(CLOCK) {
                return Ok(Resolved::ClockOf(path));
            } else if self.symbols.is_own(&path) && self.eat_field(RESET) {
                return Ok(Resolved::ResetOf(path));
            }
            match self.symbols.find(&path) {
                Some(Symbol::Net(net)) => break net,
                Some(Symbol::Parameter(value)) => return Ok(Resolved::Parameter(value)),
                Some(Symbol::Spare) => return Ok(Resolved::Spare),
                None if self.eat("[") => {
                    path = format!("{path}${}", self.sum()?);
                    self.expect("]")?;
                }
                None => {
                    self.expect("$")?;
                    path = format!("{path}${}", self.word());
                }
            }
        };
        let mut bits = whole(net, &self.symbols.nets);
        while self.eat("[") {
            bits = self.selection(bits)?;
            self.expect("]")?;
        }
        Ok(Resolved::Bits(bits))
    }

    fn selection(&mut self, within: Bits) -> Result<Bits, Fault> {
        let (start, end) = if self.eat("Lane(") {
            let lane = self.sum()?;
            self.expect(")")?;
            let lane_width = self.symbols.lane_width(within.net);
            (lane * lane_width, (lane + 1) * lane_width)
        } else {
            let start = if self.rest.starts_with("$$") { 0 } else { self.sum()? };
            match self.eat("$$") {
                false => (start, start + 1),
                true if self.rest.starts_with(']') => (start, within.width),
                true => (start, self.sum()?),
            }
        };
        within.part(start, end).ok_or_else(|| self.out_of_range())
    }

    fn sum(&mut self) -> Result<usize, Fault> {
        let mut value = self.product()?;
        loop {
            if self.eat("+") {
                value += self.product()?;
            } else if self.eat("-") {
                value = value.checked_sub(self.product()?).ok_or_else(|| self.out_of_range())?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Result<usize, Fault> {
        let mut value = self.factor()?;
        loop {
            let result = if self.eat("*") {
                value.checked_mul(self.factor()?)
            } else if self.eat("/") {
                value.checked_div(self.factor()?)
            } else if self.eat("%") {
                value.checked_rem(self.factor()?)
            } else {
                return Ok(value);
            };
            value = result.ok_or_else(|| self.out_of_range())?;
        }
    }

    fn factor(&mut self) -> Result<usize, Fault> {
        if self.eat("(") {
            let value = self.sum()?;
            self.expect(")")?;
            return Ok(value);
        }
        if self.rest.starts_with(|c: char| c.is_ascii_digit()) {
            return self.word().parse().map_err(|_| self.unknown());
        }
        let (width, lane_width) = match self.name()? {
            Resolved::Parameter(Parameter::Number(value)) => return Ok(value),
            Resolved::Bits(Bits { net, .. }) => {
                (self.symbols.nets[net].width, self.symbols.lane_width(net))
            }
            _ => return Err(self.unknown()),
        };
        if self.eat("$width()") {
            Ok(width)
        } else if self.eat("$lane_width()") {
            Ok(lane_width)
        } else if self.eat("$lane_count()") {
            Ok(width / lane_width)
        } else {
            Err(self.unknown())
        }
    }
}
