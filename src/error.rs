//! What can go wrong.

use std::fmt::Display;
use std::io;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::number;

/// A parameter outside its allowed range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name} is {value}, but it must be {allowed}")]
pub struct ParameterError {
    name: &'static str,
    value: String,
    allowed: String,
}

impl ParameterError {
    pub(crate) fn new(name: &'static str, value: impl Display, allowed: impl Display) -> Self {
        Self { name, value: value.to_string(), allowed: allowed.to_string() }
    }

    pub(crate) fn value(&self) -> &str {
        &self.value
    }

    pub(crate) fn allowed(&self) -> &str {
        &self.allowed
    }

    /// For a value that the user typed as text, which is shown in quotes and escaped.
    pub(crate) fn text(name: &'static str, value: &str, allowed: impl Display) -> Self {
        Self::new(name, quoted(value), allowed)
    }
}

/// A user's text in quotes, escaped, and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST_SHOWN: usize = 80;
    let shown: String = text.chars().take(LONGEST_SHOWN).collect();
    let cut = if shown.len() < text.len() { "…" } else { "" };
    format!("{shown:?}{cut}")
}

pub(crate) fn in_range(
    name: &'static str,
    value: usize,
    range: RangeInclusive<usize>,
) -> Result<usize, ParameterError> {
    match range.clone().into_inner() {
        _ if range.contains(&value) => Ok(value),
        (low, high) if low == high => Err(ParameterError::new(name, value, low)),
        (low, high) => Err(ParameterError::new(name, value, format!("from {low} to {high}"))),
    }
}

/// Checks that `value` divides `whole`, which `whole_name` describes.
pub(crate) fn divisor_of(
    name: &'static str,
    value: usize,
    whole_name: &str,
    whole: usize,
) -> Result<usize, ParameterError> {
    if value != 0 && whole.is_multiple_of(value) {
        return Ok(value);
    }
    let divisors = (1..=whole).filter(|&divisor| whole.is_multiple_of(divisor));
    let list = divisors.map(|divisor| divisor.to_string()).collect::<Vec<_>>().join(", ");
    Err(ParameterError::new(name, value, format!("a divisor of {whole_name} ({whole}): {list}")))
}

/// Finds `text` among named choices, in any letter case. A number may have any of its forms.
pub(crate) fn one_of<T: Copy + Display>(
    name: &'static str,
    text: &str,
    choices: &[T],
) -> Result<T, ParameterError> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    let wanted = number::whole::<u64>(text).map_or(text.trim().to_owned(), |n| n.to_string());
    // A name such as 10g reads as a number too.
    let is_named = |text: &str| names.iter().position(|name| name.eq_ignore_ascii_case(text));
    let found = is_named(text.trim()).or_else(|| is_named(&wanted));
    let refusal = || ParameterError::text(name, text, format!("one of {}", names.join(", ")));
    found.map(|index| choices[index]).ok_or_else(refusal)
}

/// Gives an enum `ALL`, `Display` and `FromStr`, from the name of each variant.
macro_rules! named_choices {
    ($type:ident, $parameter:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(match self {
                    $(Self::$variant => $name),+
                })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::ParameterError;
            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::error::one_of($parameter, text, Self::ALL)
            }
        }
    };
}
pub(crate) use named_choices;

/// Why a job could not be done. A check that ran and failed is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is outside its allowed range.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    /// A file or folder could not be used.
    #[error("cannot {action} {path:?}: {source}")]
    File {
        /// What was tried, such as "read".
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the system answered.
        source: io::Error,
    },
    /// A packet capture is damaged or of a kind that cannot be sent.
    #[error("capture {path:?}: {problem}")]
    Capture {
        /// The capture file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// A file of words or of symbols holds something that is not one.
    #[error("in {path:?}, {problem}")]
    Data {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, and where.
        problem: String,
    },
    /// A board file has a mistake.
    #[error("board file {path:?}: {problem}")]
    Board {
        /// The board file.
        path: PathBuf,
        /// What is wrong with it, and on which line.
        problem: String,
    },
    /// A manifest is damaged, or of a format that this version cannot read.
    #[error("manifest{}: {problem}", path.as_ref().map_or(String::new(), |path| format!(" {path:?}")))]
    Manifest {
        /// The manifest's file, unless it was given as text.
        path: Option<PathBuf>,
        /// What is wrong with it.
        problem: String,
    },
    /// A bitstream is damaged, or is for another board.
    #[error("bitstream {path:?}: {problem}")]
    Bitstream {
        /// The bitstream file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// A serial port cannot be used, or no line tester answers on it.
    #[error("serial port {port:?}: {problem}")]
    Serial {
        /// The port's name.
        port: String,
        /// What went wrong.
        problem: String,
    },
    /// An outside program is not installed.
    #[error("{tool} was not found; {remedy}")]
    MissingTool {
        /// The program's name.
        tool: &'static str,
        /// How to get it.
        remedy: &'static str,
    },
    /// An outside program failed.
    #[error("{tool} failed: {details}")]
    Tool {
        /// The program's name.
        tool: &'static str,
        /// What it reported.
        details: String,
    },
    /// A fault in linesmith itself.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

impl Error {
    /// For `map_err` on a file operation.
    pub(crate) fn file(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::File { action, path: path.to_owned(), source }
    }
}
