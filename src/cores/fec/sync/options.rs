//! The parameters of the boundary search, their defaults and their limits.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::odds;
use crate::cores::fec::check_space::{CheckSpace, useful_roots};
use crate::cores::fec::options::{ANY_CODE, Codec, LARGEST_MATRIX, codec_parameters, usual_code};
use crate::cores::parameter::{Form, Parameter};
use crate::error::{ParameterError, in_range, named_choices};
use crate::model::fec::search::SearchPlan;
use crate::model::fec::{Code, Mask};
use crate::number;

const DEFAULT_CHECK_BITS: usize = 40;
const DEFAULT_UNLOCK: usize = 8;
pub const MOST_FRAMES_IN_A_ROW: usize = 64;
/// Phases times check bits: the size of the comparators.
const MOST_COMPARED_BITS: usize = 1 << 15;

/// What the search keeps in its buffer, and what it checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Keeps each word's syndromes, computed once.
    Syndrome,
    /// Keeps the words, and computes a word's syndromes again when it leaves.
    Symbols,
    /// Keeps the words, and checks the remainder modulo the generator.
    Remainder,
    /// Keeps each word's remainder modulo the generator, computed once, and checks the remainder.
    Residue,
}

named_choices!(Method, "--method", { Syndrome => "syndrome", Symbols => "symbols", Remainder => "remainder", Residue => "residue" });

impl Method {
    /// It checks the whole generator, and so needs no roots.
    fn divides(self) -> bool {
        matches!(self, Self::Remainder | Self::Residue)
    }
}

/// How many of a word's bit phases are searched at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phases {
    /// From 1 to the bits in a word.
    Count(usize),
    /// As many as a word has bits.
    All,
}

impl FromStr for Phases {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        match number::whole(text) {
            Some(count) => Ok(Self::Count(count)),
            None if text.trim().eq_ignore_ascii_case("all") => Ok(Self::All),
            None => {
                Err(ParameterError::text("--phases", text, "from 1 to the bits in a word, or all"))
            }
        }
    }
}

impl fmt::Display for Phases {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count(count) => count.fmt(formatter),
            Self::All => formatter.pad("all"),
        }
    }
}

/// The parameters of a boundary search. Those left at `None` get a value that suits the code.
///
/// ```
/// # use linesmith::cores::SyncOptions;
/// let mut options = SyncOptions::new("rs255".parse()?);
/// options.parallel = Some(5);
/// assert_eq!(options.search()?.name(), "fec_sync");
/// # Ok::<(), linesmith::ParameterError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SyncOptions {
    /// The code of the frames.
    pub code: Code,
    /// Symbols a clock, a divisor of N. By default 4 if that divides N, else 1.
    pub parallel: Option<usize>,
    /// Syndromes to check, from 1 to 2t. By default enough for 40 check bits.
    pub checks: Option<usize>,
    /// By default `Syndrome`, or `Remainder` for a code without roots.
    pub method: Option<Method>,
    /// By default one.
    pub phases: Phases,
    /// What the sender XORs onto each frame.
    pub mask: Mask,
    /// Good frames in a row that lock, from 1 to 64. By default enough to make a false lock rare.
    pub confirm: Option<usize>,
    /// Bad frames in a row that unlock, from 1 to 64. By default 8.
    pub unlock: Option<usize>,
}

pub const FORM: Form<SyncOptions> = Form {
    defaults: || SyncOptions::new(usual_code()),
    parameters: |options| options.parameters(ANY_CODE, "syndrome; remainder for baser").into(),
};

/// [`SyncOptions`], checked and complete.
#[derive(Clone)]
pub(crate) struct SyncParameters {
    /// Its `reaction` depends on the hardware's pipeline, and is 0 here.
    pub plan: SearchPlan,
    pub method: Method,
    pub space: Arc<CheckSpace>,
    checks: Option<usize>,
    pub asked_checks: Option<usize>,
    /// For speed, a register follows the buffer, and the sums after it are laid out LUT by LUT.
    pub is_tuned: bool,
    phases: Phases,
}

impl SyncOptions {
    /// The defaults for a code.
    pub fn new(code: Code) -> Self {
        Self {
            code,
            parallel: None,
            checks: None,
            method: None,
            phases: Phases::Count(1),
            mask: Mask::default(),
            confirm: None,
            unlock: None,
        }
    }

    /// Designs differ in the presets that they take, and so in their default method.
    pub(crate) fn parameters(
        &mut self,
        more_presets: &str,
        default_method: &str,
    ) -> [Parameter<'_>; 8] {
        let Self { code, parallel, checks, method, phases, mask, confirm, unlock } = self;
        let [code, parallel, mask] = codec_parameters(code, parallel, mask, more_presets);
        let in_a_row = 1..=MOST_FRAMES_IN_A_ROW;
        [
            code,
            parallel,
            mask.stated_after("--phases"),
            Parameter::number(
                "--checks",
                checks,
                "from 1 to 2t",
                "Syndromes to check, from 1 to 2t; remainder and residue check everything",
            )
            .value_name("S")
            .by_default(format!("enough for {DEFAULT_CHECK_BITS} check bits")),
            Parameter::open_choice(
                "--method",
                method,
                "syndrome buffers each word's syndromes, and residue its remainder; symbols and \
                 remainder buffer the words, and check by syndromes and by the remainder",
            )
            .by_default(default_method),
            Parameter::choice(
                "--phases",
                phases,
                "Bit phases searched at once, from 1 to the bits in a word, or all",
            )
            .value_name("K|all")
            .stated_as_number(),
            Parameter::count(
                "--confirm",
                confirm,
                in_a_row.clone(),
                "Good frames in a row that lock",
            )
            .value_name("C")
            .by_default("enough to make a false lock rare"),
            Parameter::count("--unlock", unlock, in_a_row, "Bad frames in a row that unlock")
                .value_name("U")
                .by_default(DEFAULT_UNLOCK),
        ]
    }

    pub(crate) fn checked(&self) -> Result<SyncParameters, ParameterError> {
        let code = &self.code;
        let codec = Codec::new(code, self.parallel, self.mask)?;
        let (parallel, word_bits) = (codec.parallel, codec.word_bits());
        let method = self.checked_method()?;
        let (checks, roots) = self.checked_roots(method)?.unzip();
        let check_bits = match (&roots, code.roots()) {
            (Some(exponents), Some(all)) => exponents.len() * all.field.bits(),
            _ => code.parity_length() * code.symbol_bits(),
        };
        codec.limit_matrix(check_bits)?;
        let phases = self.checked_phases(word_bits, check_bits)?;
        let Self { confirm, unlock, .. } = FORM.checked(self.clone())?;

        let space = CheckSpace::new(
            code,
            roots.as_deref(),
            code.length() + parallel.max(code.parity_length()),
        );
        let (code, mask) = (code.clone(), self.mask.into());
        let mut plan = SearchPlan {
            code,
            mask,
            roots,
            word_bits,
            phases,
            confirm: 1,
            unlock: unlock.unwrap_or(DEFAULT_UNLOCK),
            is_supervised: false,
            reaction: 0,
        };
        plan.confirm = confirm
            .unwrap_or_else(|| odds::safe_confirmations(&plan, &space, MOST_FRAMES_IN_A_ROW));
        Ok(SyncParameters {
            plan,
            method,
            space: space.into(),
            checks,
            asked_checks: self.checks,
            is_tuned: false,
            phases: self.phases,
        })
    }

    fn checked_method(&self) -> Result<Method, ParameterError> {
        match (self.method, self.code.roots()) {
            (method, Some(_)) => Ok(method.unwrap_or(Method::Syndrome)),
            (None, None) => Ok(Method::Remainder),
            (Some(method), None) if method.divides() => Ok(method),
            (Some(other), None) => {
                let allowed = format!(
                    "residue or remainder for code {}, which has no roots to check at",
                    self.code
                );
                Err(ParameterError::new("--method", other, allowed))
            }
        }
    }

    /// The number of checks and their roots, unless the method checks the whole generator.
    fn checked_roots(&self, method: Method) -> Result<Option<(usize, Vec<usize>)>, ParameterError> {
        let most = self.code.roots().map_or(self.code.parity_length(), |roots| roots.count);
        let asked = self.checks.map(|checks| in_range("--checks", checks, 1..=most)).transpose()?;
        let Some(roots) = self.code.roots().filter(|_| !method.divides()) else {
            return Ok(None);
        };
        let useful = useful_roots(&self.code, roots);
        let bits_of = |count: usize| useful[..count].iter().map(|root| root.1).sum::<usize>();
        let enough = (1..useful.len()).find(|&count| bits_of(count) >= DEFAULT_CHECK_BITS);
        let checks = asked.or(enough).unwrap_or(useful.len());
        Ok(Some((checks, useful.iter().take(checks).map(|root| root.0).collect())))
    }

    fn checked_phases(&self, word_bits: usize, check_bits: usize) -> Result<usize, ParameterError> {
        let iterators = LARGEST_MATRIX / (word_bits * check_bits);
        let by_matrix = if iterators < self.code.symbol_bits() { iterators } else { word_bits };
        let most = by_matrix.min(MOST_COMPARED_BITS / check_bits);
        match self.phases {
            Phases::Count(count) => in_range("--phases", count, 1..=most),
            Phases::All if most == word_bits => Ok(most),
            Phases::All => {
                let allowed = format!(
                    "from 1 to {most} with {word_bits}-bit words and {check_bits} check bits"
                );
                Err(ParameterError::new("--phases", self.phases, allowed))
            }
        }
    }
}

impl SyncParameters {
    pub fn codec(&self) -> Codec {
        Codec { code: self.plan.code.clone(), parallel: self.parallel(), mask: self.plan.mask }
    }

    /// The search alone, as part of a system that confirms and unlocks by other means.
    pub fn supervised(&self) -> Self {
        Self {
            plan: SearchPlan { confirm: 1, is_supervised: true, ..self.plan.clone() },
            ..self.clone()
        }
    }

    /// The same search for a faster clock, with a clock more of latency.
    pub fn tuned(self) -> Self {
        Self { is_tuned: true, ..self }
    }

    /// Several phases share one buffer of words, which is smaller than their syndromes, and may be
    /// smaller than their remainders.
    pub fn built_method(&self) -> Method {
        match self.method {
            Method::Syndrome if self.plan.phases > 1 => Method::Symbols,
            Method::Residue if self.plan.phases > 1 && !self.are_remainders_smaller() => {
                Method::Remainder
            }
            method => method,
        }
    }

    /// One for each bit of a symbol, at most.
    pub fn iterators(&self) -> usize {
        self.plan.phases.min(self.plan.code.symbol_bits())
    }

    /// The phases that each iterator tests.
    pub fn taps(&self) -> usize {
        self.plan.phases.div_ceil(self.plan.code.symbol_bits())
    }

    /// What is left of a word once it is divided by the generator, but for the last symbols, which
    /// the taps need one by one. A short word is its own remainder.
    pub fn reduced_symbols(&self) -> usize {
        self.parallel().min(self.plan.code.parity_length() + self.taps() - 1)
    }

    fn are_remainders_smaller(&self) -> bool {
        self.iterators() * self.reduced_symbols() < self.parallel()
    }

    pub fn parallel(&self) -> usize {
        self.plan.word_bits / self.plan.code.symbol_bits()
    }

    /// Bits of a clean line within which the first frame is found, from any offset.
    pub fn search_bits(&self) -> usize {
        2 * self.plan.code.frame_bits() * self.plan.word_bits.div_ceil(self.plan.phases)
    }

    /// The options that give this search, with nothing left open.
    pub fn options(&self) -> SyncOptions {
        SyncOptions {
            code: self.plan.code.clone(),
            parallel: Some(self.parallel()),
            checks: self.checks,
            method: Some(self.method),
            phases: self.phases,
            mask: self.plan.mask.kind,
            confirm: Some(self.plan.confirm),
            unlock: Some(self.plan.unlock),
        }
    }
}
