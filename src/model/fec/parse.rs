//! Codes by name or description.

use std::str::FromStr;

use super::MOST_ERRORS;
use super::keys::{Form, Keys};
use super::{Basis, BitOrder, Code, Field, bch};
use crate::error::{ParameterError, in_range};

const PRESETS: [(&str, &str); 9] = [
    ("rs528", "rs:n=528,k=514,m=10,poly=0x409,root=0,order=lsb"),
    ("rs544", "rs:n=544,k=514,m=10,poly=0x409,root=0,order=lsb"),
    ("rs255", "rs:n=255,k=239,m=8,poly=0x11d,root=0,order=msb"),
    ("rs250", "rs:n=250,k=218,m=8,poly=0x11d,root=0,order=msb"),
    ("bch2040", "bch:n=2040,m=11,t=8,poly=0x805"),
    ("bch39", "bch:n=39,m=6,t=2,poly=0x43"),
    (DVB, "rs:n=204,k=188,m=8,poly=0x11d,root=0,order=msb"),
    ("ccsds223", "rs:n=255,k=223,m=8,poly=0x187,root=112,order=msb,step=11,basis=dual"),
    ("ccsds239", "rs:n=255,k=239,m=8,poly=0x187,root=120,order=msb,step=11,basis=dual"),
];
const DVB: &str = "dvb204";

/// The Fire code of IEEE 802.3 Clause 74, which has no roots to decode with.
const BASER: &str = "baser";
const BASER_LENGTH: usize = 2112;
const BASER_POWERS: [usize; 6] = [32, 23, 21, 11, 2, 0];

/// Ethernet's names for three of the presets.
const ALIASES: [(&str, &str); 3] = [("kr4", "rs528"), ("kp4", "rs544"), ("cl74", BASER)];

const RS: Form = Form {
    keys: &["n", "k", "t", "m", "poly", "root", "order", "step", "basis"],
    usage: "rs:n=N,k=K[,m=M][,poly=P][,root=R][,step=S][,basis=dual][,order=lsb|msb]",
    shortest: 3,
    // A decoder looks up the inverse of an element in a table.
    field_bits: 3..=13,
};
const BCH: Form = Form {
    keys: &["n", "k", "t", "m", "poly"],
    usage: "bch:n=N,k=K,t=T[,m=M][,poly=P] with any two of n, k and t, in bits",
    shortest: 4,
    field_bits: Field::BITS,
};
/// Linux's BCH library has the usual polynomials, except for m = 7.
const LINUX_POLYNOMIAL: (usize, usize) = (7, 0x83);

impl Code {
    /// The names of the built-in codes.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|(name, _)| *name).chain([BASER])
    }

    /// What to tell one who `typed` an RS code without its field, and got an uncommon one.
    pub(crate) fn note_on_field(typed: &str) -> Option<String> {
        let text = normalised(typed);
        let keys = Keys::after_family(text.strip_prefix("rs")?, &RS)?.ok()?;
        let length = keys.needed("n").ok()?;
        let bits = keys.field(length).ok()?.bits();
        if keys.text("m").or(keys.text("poly")).is_some() || Field::COMMON_BITS.contains(&bits) {
            return None;
        }
        let mut choices = Field::COMMON_BITS.into_iter().chain(RS.field_bits);
        let other = choices.find(|&other| other > bits)?;
        let (start, end) = text.split_at(text.len() - usize::from(keys.is_in_brackets));
        Some(format!(
            "symbols have {bits} bits, the fewest that n = {length} allows; to choose their size \
             give m, as in --code \"{start},m={other}{end}\""
        ))
    }

    /// What to tell one who `typed` a code for packets, if it may not mean what they expect.
    pub(crate) fn note_on_packets(typed: &str) -> Option<String> {
        let code: Code = typed.parse().ok()?;
        let Some(roots) = code.roots().filter(|_| code.is_binary()) else {
            return Self::note_on_field(typed);
        };
        let (bits, linux, own) =
            (code.message_length(), LINUX_POLYNOMIAL, roots.field.polynomial());
        if roots.field.bits() == linux.0 && own != linux.1 && !normalised(typed).contains("poly=") {
            return Some(format!(
                "the polynomial is {own:#x}; for that of Linux add poly={:#x}",
                linux.1
            ));
        }
        let bytes = bits / 8;
        (!bits.is_multiple_of(8))
            .then(|| format!("k is {bits} bits, so a full block has {bytes} byte(s) of message"))
    }
}

fn normalised(typed: &str) -> String {
    typed.to_ascii_lowercase().replace(char::is_whitespace, "")
}

impl FromStr for Code {
    type Err = ParameterError;

    fn from_str(typed: &str) -> Result<Self, ParameterError> {
        let text = normalised(typed);
        let alias = ALIASES.iter().find(|(alias, _)| *alias == text);
        if let Some(code) = preset(alias.map_or(&text, |(_, name)| name)) {
            return Ok(code);
        }
        let keys_of = |family, form| Keys::after_family(text.strip_prefix(family)?, form);
        let code = match (keys_of("rs", &RS), keys_of("bch", &BCH)) {
            (Some(keys), _) => reed_solomon(&keys?)?,
            (_, Some(keys)) => binary(&keys?)?,
            _ => {
                let names = Code::presets().chain(ALIASES.map(|(alias, _)| alias));
                let allowed = format!(
                    "one of {}, or RS(N,K), BCH(N,K), {}, or {}",
                    Vec::from_iter(names).join(", "),
                    RS.usage,
                    BCH.usage
                );
                return Err(ParameterError::text("--code", typed, allowed));
            }
        };
        // RS(255,239) is what people call rs255. Manifests have always spelt RS(204,188) in full.
        let mut named = PRESETS.iter().filter(|(name, _)| *name != DVB);
        let same = named.find(|(_, full)| text.ends_with(')') && *full == code.name);
        Ok(same.and_then(|(name, _)| preset(name)).unwrap_or(code))
    }
}

fn preset(name: &str) -> Option<Code> {
    if name == BASER {
        let powers = (0..=BASER_POWERS[0]).rev();
        let generator = powers.map(|power| BASER_POWERS.contains(&power).into()).collect();
        return Some(Code::binary(name.to_owned(), BASER_LENGTH, generator, None));
    }
    let mut code: Code = PRESETS.iter().find(|preset| preset.0 == name)?.1.parse().ok()?;
    code.name = name.to_owned();
    Some(code)
}

fn reed_solomon(keys: &Keys) -> Result<Code, ParameterError> {
    let (length, errors) = (keys.needed("n")?, keys.number("t")?);
    let field = keys.field(length)?.with_step(keys.number("step")?.unwrap_or(1))?;
    let message_length = match (keys.number("k")?, errors) {
        (None, Some(errors)) => {
            let most = (length.saturating_sub(1) / 2).clamp(1, MOST_ERRORS);
            length.saturating_sub(2 * in_range("t", errors, 1..=most)?)
        }
        _ => keys.needed("k")?,
    };
    // The standards that name a code of bytes by its lengths all send a byte's top bit first.
    let is_of_bytes = keys.is_in_brackets && field.bits() == 8;
    let usual = if is_of_bytes { BitOrder::TopFirst } else { BitOrder::LowFirst };
    let order = keys.text("order").map_or(Ok(usual), str::parse)?;
    let first_root = keys.number("root")?.unwrap_or(0);
    let basis = keys.text("basis").map_or(Ok(Basis::Conventional), str::parse)?;
    let code = Code::reed_solomon(length, message_length, field, first_root, order, basis)?;
    match errors {
        Some(errors) if errors != code.correctable() => {
            let allowed = format!("{}, which is half of n - k", code.correctable());
            Err(ParameterError::new("t", errors, allowed))
        }
        _ => Ok(code),
    }
}

/// A BCH code by its message and its strength, as NAND controllers and Linux state it.
fn binary_for_message(keys: &Keys, bits: usize, errors: usize) -> Result<Code, ParameterError> {
    in_range("t", errors, 1..=MOST_ERRORS)?;
    let fits = |field_bits: &usize| bits + field_bits * errors < 1 << field_bits;
    let least = BCH.field_bits.clone().find(fits).unwrap_or(*BCH.field_bits.end());
    // A stated polynomial is judged by whether the code fits, and not by this estimate.
    let length = if keys.text("poly").is_some() { bits } else { (1 << least) - 1 };
    let field = match (keys.field(length), keys.text("poly")) {
        (Ok(field), None) if field.bits() == LINUX_POLYNOMIAL.0 => {
            Field::new(LINUX_POLYNOMIAL.0, Some(LINUX_POLYNOMIAL.1))
        }
        (field, _) => field,
    }?;
    in_range("t", errors, 1..=bch::message_lengths(field.order(), &field)?.len())?;
    let parity = bch::root_exponents(errors, &field).len();
    if !(1..=field.order() - parity).contains(&bits) {
        let (most, field_bits) = (field.order() - parity, field.bits());
        let allowed = format!("from 1 to {most} for m = {field_bits} and t = {errors}");
        return Err(ParameterError::new("k", bits, allowed));
    }
    Code::bch(bits + parity, errors, field)
}

fn binary(keys: &Keys) -> Result<Code, ParameterError> {
    if let (None, Some(bits), Some(errors)) = (keys.text("n"), keys.number("k")?, keys.number("t")?)
    {
        return binary_for_message(keys, bits, errors);
    }
    let length = keys.needed("n")?;
    let field = keys.field(length)?;
    let errors = match (keys.number("k")?, keys.number("t")?) {
        (None, Some(errors)) => errors,
        (_, errors) => bch::errors_for(length, keys.needed("k")?, errors, &field)?,
    };
    Code::bch(length, errors, field)
}
