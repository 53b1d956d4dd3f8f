//! Reading an option's value, and refusing it with the option's name and what it allows.

use std::any::TypeId;
use std::error::Error as _;
use std::ffi::OsString;
use std::ops::RangeBounds;
use std::path::PathBuf;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgMatches, Command, FromArgMatches};

use crate::cores::parameter::parsed_count;
use crate::error::{Error, ParameterError, quoted};
use crate::number::{self, Unit};

/// The parsers here do not know their option; `refusal` names it.
const UNNAMED: &str = "the value";

/// A command's own arguments, from a command line that has been accepted.
pub fn parsed<A: FromArgMatches>(matches: &ArgMatches) -> Result<A, Error> {
    A::from_arg_matches(matches).map_err(|error| Error::Internal(error.to_string()))
}

/// Parses with `read`. What it does not take is told what is `allowed`.
pub fn read_by<T>(
    read: impl Fn(&str) -> Option<T> + Clone,
    allowed: &'static str,
) -> impl Fn(&str) -> Result<T, ParameterError> + Clone {
    move |text| read(text).ok_or_else(|| ParameterError::text(UNNAMED, text, allowed))
}

/// As [`read_by`], for numbers in `unit`. A refusal also explains a suffix that misleads.
pub fn measured_by<T>(
    read: impl Fn(&str) -> Option<T> + Clone,
    unit: Unit,
    allowed: &'static str,
) -> impl Fn(&str) -> Result<T, ParameterError> + Clone {
    move |text| {
        read(text).ok_or_else(|| {
            let cause = text.split(':').find_map(|end| number::misleading_suffix(end, unit));
            let cause = cause.map_or(String::new(), |cause| format!("; {cause}"));
            ParameterError::text(UNNAMED, text, format!("{allowed}{cause}"))
        })
    }
}

/// Parses a count whose range the library checks.
pub fn count(allowed: &'static str) -> impl Fn(&str) -> Result<usize, ParameterError> + Clone {
    move |text| parsed_count(UNNAMED, text, allowed)
}

/// Parses a count, and checks its range.
pub fn count_in(
    range: impl RangeBounds<u64> + Clone,
    allowed: &'static str,
) -> impl Fn(&str) -> Result<u64, ParameterError> + Clone {
    read_by(move |text| number::whole(text).filter(|count| range.contains(count)), allowed)
}

/// Parses a number that need not be whole, and checks its range.
pub fn real_in(
    range: impl RangeBounds<f64> + Clone,
    unit: Unit,
    allowed: &'static str,
) -> impl Fn(&str) -> Result<f64, ParameterError> + Clone {
    let read = move |text: &str| number::real(text, unit).filter(|real| range.contains(real));
    measured_by(read, unit, allowed)
}

/// Parses the seed of a simulation.
pub fn seed() -> impl Fn(&str) -> Result<u64, ParameterError> + Clone {
    count_in(.., "a whole number from 0 to 2^64 - 1")
}

/// Whether an option's value is parsed, unlike a path or a name.
pub fn is_parsed(option: &Arg) -> bool {
    let value = option.get_value_parser().type_id();
    let is_text = value == TypeId::of::<PathBuf>() || value == TypeId::of::<String>();
    option.get_action().takes_values() && !option.is_positional() && !is_text
}

/// Lets `-1k` or `-inf` reach the parser of any option in `command`, which knows what is allowed.
pub fn with_negative_values(command: Command) -> Command {
    command
        .mut_args(
            |option| if is_parsed(&option) { option.allow_hyphen_values(true) } else { option },
        )
        .mut_subcommands(with_negative_values)
}

/// Parses a command line. An option that lacks its value takes the next option for a negative
/// number, which always fails; the error is then that of the missing value.
pub fn matches_of(command: &mut Command, words: &[OsString]) -> Result<ArgMatches, clap::Error> {
    let is_option = |word: &OsString| word == "-h" || word.as_encoded_bytes().starts_with(b"--");
    let lacks_value = |error: &clap::Error| {
        error.kind() == ErrorKind::InvalidValue
            && error.get(ContextKind::InvalidValue) == Some(&ContextValue::String(String::new()))
    };
    command.try_get_matches_from_mut(words).map_err(|error| {
        (1..words.len())
            .filter(|&end| is_option(&words[end - 1]) && is_option(&words[end]))
            .filter_map(|end| command.try_get_matches_from_mut(&words[..end]).err())
            .find(lacks_value)
            .unwrap_or(error)
    })
}

/// A refused value, in the words that the library's refusals have. `None` for clap's other errors.
pub fn refusal(error: &clap::Error) -> Option<String> {
    let cause = error.source().filter(|_| error.kind() == ErrorKind::ValueValidation)?;
    let cause: &ParameterError = cause.downcast_ref()?;
    let usage = error.get(ContextKind::InvalidArg)?.to_string();
    let option = usage.split(' ').next()?;
    let value = quoted(&error.get(ContextKind::InvalidValue)?.to_string());
    Some(if cause.value() == value {
        format!("{option} is {value}, but it must be {}", cause.allowed())
    } else {
        format!("in {option} {value}, {cause}")
    })
}
