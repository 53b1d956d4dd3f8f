//! Codes by name or description.

use std::str::FromStr;

use super::{BitOrder, Code, Field};
use crate::error::ParameterError;

const PRESETS: [(&str, &str); 6] = [
    ("rs528", "rs:n=528,k=514,m=10,poly=0x409,root=0,order=lsb"),
    ("rs544", "rs:n=544,k=514,m=10,poly=0x409,root=0,order=lsb"),
    ("rs255", "rs:n=255,k=239,m=8,poly=0x11d,root=0,order=msb"),
    ("rs250", "rs:n=250,k=218,m=8,poly=0x11d,root=0,order=msb"),
    ("bch2040", "bch:n=2040,m=11,t=8,poly=0x805"),
    ("bch39", "bch:n=39,m=6,t=2,poly=0x43"),
];

/// The Fire code of IEEE 802.3 Clause 74, which has no roots to decode with.
const BASER: &str = "baser";
const BASER_LENGTH: usize = 2112;
const BASER_POWERS: [usize; 6] = [32, 23, 21, 11, 2, 0];

const RS_FORM: &str = "rs:n=N,k=K[,m=M][,poly=0xP][,root=R][,order=lsb|msb]";
const BCH_FORM: &str = "bch:n=N,t=T[,m=M][,poly=0xP]";

impl Code {
    /// The names of the built-in codes.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|(name, _)| *name).chain([BASER])
    }
}

impl FromStr for Code {
    type Err = ParameterError;

    fn from_str(typed: &str) -> Result<Self, ParameterError> {
        let text = typed.to_ascii_lowercase().replace(char::is_whitespace, "");
        if let Some((name, description)) = PRESETS.iter().find(|(name, _)| *name == text) {
            let mut code: Code = description.parse()?;
            code.name = (*name).to_owned();
            return Ok(code);
        }
        match text.split_once(':') {
            Some(("rs", keys)) => {
                let keys = Keys::new(keys, &["n", "k", "m", "poly", "root", "order"], RS_FORM)?;
                let order = keys.text("order").map_or(Ok(BitOrder::LowFirst), str::parse)?;
                let (n, k, root) = (keys.needed("n")?, keys.needed("k")?, keys.number("root")?);
                Code::reed_solomon(n, k, keys.field()?, root.unwrap_or(0), order)
            }
            Some(("bch", keys)) => {
                let keys = Keys::new(keys, &["n", "m", "t", "poly"], BCH_FORM)?;
                Code::bch(keys.needed("n")?, keys.needed("t")?, keys.field()?)
            }
            None if text == BASER => {
                let powers = (0..=BASER_POWERS[0]).rev();
                let generator = powers.map(|power| BASER_POWERS.contains(&power).into()).collect();
                Ok(Code::binary(text, BASER_LENGTH, generator, None))
            }
            _ => {
                let presets = Code::presets().collect::<Vec<_>>().join(", ");
                let allowed = format!("one of {presets}, or {RS_FORM}, or {BCH_FORM}");
                Err(ParameterError::text("--code", typed, allowed))
            }
        }
    }
}

struct Keys<'a> {
    pairs: Vec<(&'a str, &'a str)>,
    form: &'static str,
}

impl<'a> Keys<'a> {
    fn new(text: &'a str, known: &[&str], form: &'static str) -> Result<Self, ParameterError> {
        let mut keys = Self { pairs: Vec::new(), form };
        for part in text.split(',').filter(|part| !part.is_empty()) {
            match part.split_once('=') {
                Some(pair) if known.contains(&pair.0) && keys.text(pair.0).is_none() => {
                    keys.pairs.push(pair);
                }
                _ => {
                    let allowed = format!("a key=value of {form}, with each key given once");
                    return Err(ParameterError::text("a part of --code", part, allowed));
                }
            }
        }
        Ok(keys)
    }

    fn text(&self, key: &str) -> Option<&'a str> {
        self.pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1)
    }

    fn number(&self, key: &'static str) -> Result<Option<usize>, ParameterError> {
        let parse = |text: &str| {
            let number =
                text.strip_prefix("0x").map_or(text.parse(), |hex| u16::from_str_radix(hex, 16));
            let allowed = "a whole number below 65536, in decimal or as 0x…";
            number.map(usize::from).map_err(|_| ParameterError::text(key, text, allowed))
        };
        self.text(key).map(parse).transpose()
    }

    fn needed(&self, key: &'static str) -> Result<usize, ParameterError> {
        let refusal = || ParameterError::new(key, "missing", format!("given: {}", self.form));
        self.number(key)?.ok_or_else(refusal)
    }

    /// Without `m`, the degree of `poly`, or else the smallest field that holds `n` symbols.
    fn field(&self) -> Result<Field, ParameterError> {
        let polynomial = self.number("poly")?;
        let smallest = polynomial.unwrap_or(2 * self.needed("n")?).max(1).ilog2() as usize;
        Field::new(self.number("m")?.unwrap_or(smallest.clamp(3, 13)), polynomial)
    }
}
