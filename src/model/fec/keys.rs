//! The `key=value` parts of a code's description.

use std::ops::RangeInclusive;

use super::Field;
use super::field::degree_of;
use super::polynomial;
use crate::error::{ParameterError, in_range};
use crate::number;

/// How one family of codes is described.
pub struct Form {
    pub keys: &'static [&'static str],
    pub usage: &'static str,
    /// The least n, in the smallest field.
    pub shortest: usize,
    /// The values of m.
    pub field_bits: RangeInclusive<usize>,
}

/// What the numbers in brackets stand for, as in RS(528,514,7,10).
const IN_BRACKETS: [&str; 4] = ["n", "k", "t", "m"];

pub struct Keys<'a> {
    pairs: Vec<(&'a str, &'a str)>,
    form: &'static Form,
    pub is_in_brackets: bool,
}

impl<'a> Keys<'a> {
    /// From what follows the family's name: `:n=15,k=9` or `(15,9)`. `None` if it is neither.
    pub fn after_family(
        text: &'a str,
        form: &'static Form,
    ) -> Option<Result<Self, ParameterError>> {
        let in_brackets = || text.strip_prefix('(')?.strip_suffix(')');
        let parts = text.strip_prefix(':').or_else(in_brackets)?.split(',');
        let empty = Self { pairs: Vec::new(), form, is_in_brackets: in_brackets().is_some() };
        Some(parts.filter(|part| !part.is_empty()).try_fold(empty, Self::with))
    }

    fn with(mut self, part: &'a str) -> Result<Self, ParameterError> {
        let by_place = IN_BRACKETS.get(self.pairs.len()).filter(|_| self.is_in_brackets);
        match part.split_once('=').or(by_place.map(|&key| (key, part))) {
            Some(pair) if self.form.keys.contains(&pair.0) && self.text(pair.0).is_none() => {
                self.pairs.push(pair);
                Ok(self)
            }
            _ => {
                let allowed =
                    format!("a key=value of {}, with each key given once", self.form.usage);
                Err(ParameterError::text("a part of the code", part, allowed))
            }
        }
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1)
    }

    pub fn number(&self, key: &'static str) -> Result<Option<usize>, ParameterError> {
        let parse = |text| {
            let refusal = || ParameterError::text(key, text, "a whole number below 65536");
            number::whole::<u16>(text).map(usize::from).ok_or_else(refusal)
        };
        self.text(key).map(parse).transpose()
    }

    pub fn needed(&self, key: &'static str) -> Result<usize, ParameterError> {
        let refusal = || ParameterError::new(key, "missing", format!("given: {}", self.form.usage));
        self.number(key)?.ok_or_else(refusal)
    }

    /// Without `m`, the field of `poly`, or else the smallest that holds `length` symbols.
    pub fn field(&self, length: usize) -> Result<Field, ParameterError> {
        let (least, most) = self.form.field_bits.clone().into_inner();
        let bits = self.number("m")?.map(|bits| in_range("m", bits, least..=most)).transpose()?;
        let expected = bits.unwrap_or(degree_of(2 * length).clamp(least, most));
        if let Some(text) = self.text("poly") {
            return polynomial::field_of(text, expected..=bits.unwrap_or(most), bits.is_some());
        }
        if bits.is_none() {
            in_range("n", length, self.form.shortest..=(1 << most) - 1)?;
        }
        Field::new(expected, None)
    }
}
