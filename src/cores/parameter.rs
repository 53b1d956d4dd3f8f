//! An option's one declaration, which gives its flag, its help, its limits and its manifest entry.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde_json::Value;

use crate::error::{ParameterError, in_range};
use crate::number::{self, Unit};

/// The options that a design takes, which fill in a `T`.
pub struct Form<T> {
    pub defaults: fn() -> T,
    /// In the order of the help.
    pub parameters: fn(&mut T) -> Vec<Parameter<'_>>,
}

/// For a design that has no options.
pub const NO_OPTIONS: Form<()> = Form { defaults: || (), parameters: |()| Vec::new() };

impl<T> Form<T> {
    /// The defaults, but for the flags of which `typed` has the text. A switch has any text.
    pub fn filled<'a>(&self, typed: impl Fn(&str) -> Option<&'a str>) -> Result<T, ParameterError> {
        let mut options = (self.defaults)();
        for mut parameter in (self.parameters)(&mut options) {
            typed(parameter.flag).map_or(Ok(()), |text| (parameter.set)(text))?;
        }
        self.checked(options)
    }

    /// Refuses the first value that is outside its declared limits.
    pub fn checked(&self, mut options: T) -> Result<T, ParameterError> {
        let refusal = (self.parameters)(&mut options).into_iter().find_map(|it| it.refusal);
        refusal.map_or(Ok(options), Err)
    }

    /// What a data sheet says of `options`, in which nothing should be left open.
    pub fn stated(&self, mut options: T) -> Vec<(&'static str, Value)> {
        let mut parameters = (self.parameters)(&mut options);
        while let Some(from) = parameters.iter().position(|it| it.stated_after.is_some()) {
            let mut moved = parameters.remove(from);
            let leader = moved.stated_after.take();
            let to = parameters.iter().position(|it| Some(it.flag) == leader);
            parameters.insert(to.map_or(from, |leader| leader + 1), moved);
        }
        parameters.retain(|it| it.is_stated && !it.value.is_null());
        parameters.into_iter().map(|it| (it.name(), it.value)).collect()
    }
}

type Setter<'a> = Box<dyn FnMut(&str) -> Result<(), ParameterError> + 'a>;

/// One option, bound to the field that holds it.
pub struct Parameter<'a> {
    /// With its dashes.
    pub flag: &'static str,
    /// What the field held when it was bound. `Null` if that is left open.
    pub value: Value,
    /// Parses a user's text into the field.
    pub set: Setter<'a>,
    pub help: Help,
    /// A flag that cannot be given with this one.
    pub rival: Option<&'static str>,
    /// What to tell a user who typed this text, if it may not mean what they expect.
    pub note: fn(&str) -> Option<String>,
    refusal: Option<ParameterError>,
    is_stated: bool,
    stated_after: Option<&'static str>,
}

/// What `--help` says of an option.
#[derive(Clone, Default)]
pub struct Help {
    /// `None` for a switch.
    pub value_name: Option<String>,
    pub text: String,
    /// In words, where the field's default value does not tell.
    pub default: Option<String>,
}

/// A field that holds a count, or may leave it open.
pub trait Count: Copy + From<usize> + Into<Option<usize>> {}

impl<T: Copy + From<usize> + Into<Option<usize>>> Count for T {}

impl<'a> Parameter<'a> {
    fn new(
        flag: &'static str,
        value: Value,
        help: impl Into<String>,
        set: impl FnMut(&str) -> Result<(), ParameterError> + 'a,
    ) -> Self {
        let value_name = (!value.is_boolean()).then(|| name_of(flag).to_uppercase());
        Self {
            flag,
            value,
            set: Box::new(set),
            help: Help { value_name, text: help.into(), default: None },
            rival: None,
            note: |_| None,
            refusal: None,
            is_stated: true,
            stated_after: None,
        }
    }

    /// A flag without a value, which sets its field.
    pub fn switch(flag: &'static str, field: &'a mut bool, help: &str) -> Self {
        Self::new(flag, (*field).into(), help, |_| {
            *field = true;
            Ok(())
        })
    }

    /// A flag without a value, which clears its field.
    pub fn off_switch(flag: &'static str, field: &'a mut bool, help: &str) -> Self {
        Self::new(flag, (!*field).into(), help, |_| {
            *field = false;
            Ok(())
        })
    }

    /// A value that its type parses and prints.
    pub fn choice<T>(flag: &'static str, field: &'a mut T, help: impl Into<String>) -> Self
    where
        T: Display + FromStr<Err = ParameterError>,
    {
        let value = field.to_string().into();
        Self::new(flag, value, help, |text| text.parse().map(|choice| *field = choice))
    }

    /// A choice that may be left open.
    pub fn open_choice<T>(flag: &'static str, field: &'a mut Option<T>, help: &str) -> Self
    where
        T: Display + FromStr<Err = ParameterError>,
    {
        let value = field.as_ref().map(T::to_string).into();
        Self::new(flag, value, help, |text| text.parse().map(|choice| *field = Some(choice)))
    }

    /// A count with fixed limits, which are checked, and end its help.
    pub fn count(
        flag: &'static str,
        field: &'a mut impl Count,
        limits: RangeInclusive<usize>,
        meaning: &str,
    ) -> Self {
        let allowed = format!("from {} to {}", limits.start(), limits.end());
        let help = format!("{meaning}, {allowed}");
        Self::number(flag, field, allowed, &help).checked_by(|count| in_range(flag, count, limits))
    }

    /// A count whose limits are no fixed range. Text that is no count is told what is `allowed`.
    pub fn number(
        flag: &'static str,
        field: &'a mut impl Count,
        allowed: impl Display + 'a,
        help: &str,
    ) -> Self {
        let count: Option<usize> = (*field).into();
        Self::new(flag, count.into(), help, move |text| {
            parsed_count(flag, text, &allowed).map(|count| *field = count.into())
        })
    }

    /// Gives a number its limits.
    pub fn checked_by(self, check: impl FnOnce(usize) -> Result<usize, ParameterError>) -> Self {
        let refusal = self.value.as_u64().and_then(|count| check(count as usize).err());
        Self { refusal, ..self }
    }

    /// Names its value in the help, in place of the flag in capitals.
    pub fn value_name(mut self, name: &str) -> Self {
        self.help.value_name = Some(name.to_owned());
        self
    }

    /// Words its default in the help.
    pub fn by_default(mut self, default: impl Display) -> Self {
        self.help.default = Some(default.to_string());
        self
    }

    pub fn conflicts_with(self, flag: &'static str) -> Self {
        Self { rival: Some(flag), ..self }
    }

    pub fn noted_by(self, note: fn(&str) -> Option<String>) -> Self {
        Self { note, ..self }
    }

    /// A choice whose name is a number is a number in the manifest.
    pub fn stated_as_number(self) -> Self {
        let number = self.value.as_str().and_then(|name| name.parse::<u64>().ok());
        Self { value: number.map_or(self.value, Value::from), ..self }
    }

    /// Otherwise the manifest leaves it out.
    pub fn stated_if(self, is_stated: bool) -> Self {
        Self { is_stated, ..self }
    }

    /// Gives it another place in the manifest than in the help.
    pub fn stated_after(self, flag: &'static str) -> Self {
        Self { stated_after: Some(flag), ..self }
    }

    /// Its key in the manifest.
    pub fn name(&self) -> &'static str {
        name_of(self.flag)
    }
}

/// A flag without its dashes.
pub fn name_of(flag: &str) -> &str {
    flag.trim_start_matches('-')
}

/// A value as a command line has it.
pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Reads a count, whose range is still to be checked.
pub fn parsed_count(
    name: &'static str,
    text: &str,
    allowed: impl Display,
) -> Result<usize, ParameterError> {
    let is_fraction = number::real(text, Unit::Plain).is_some_and(|real| real.fract() != 0.0);
    let kind = if is_fraction { "a whole number, " } else { "" };
    number::whole(text).ok_or_else(|| ParameterError::text(name, text, format!("{kind}{allowed}")))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[derive(Debug, PartialEq)]
    struct Sample {
        lanes: usize,
        depth: Option<usize>,
        scrambles: bool,
    }

    const FORM: Form<Sample> = Form {
        defaults: || Sample { lanes: 1, depth: None, scrambles: true },
        parameters: |Sample { lanes, depth, scrambles }| {
            vec![
                Parameter::count("--lanes", lanes, 1..=4, "Lanes").stated_after("--depth"),
                Parameter::count("--depth", depth, 2..=9, "Depth"),
                Parameter::off_switch("--no-scramble", scrambles, "Bypass the scrambler"),
            ]
        },
    };

    fn filled(typed: &[(&str, &'static str)]) -> Result<Sample, String> {
        let text = |flag: &str| typed.iter().find(|pair| pair.0 == flag).map(|pair| pair.1);
        FORM.filled(text).map_err(|error| error.to_string())
    }

    #[test]
    fn one_declaration_reads_limits_and_states_an_option() {
        let sample = filled(&[("--depth", "9"), ("--no-scramble", "")]).unwrap();
        assert_eq!(sample, Sample { lanes: 1, depth: Some(9), scrambles: false });
        assert_eq!(
            FORM.stated(sample),
            [("depth", json!(9)), ("lanes", json!(1)), ("no-scramble", json!(true))]
        );
        assert_eq!(
            FORM.stated(filled(&[]).unwrap()),
            [("lanes", json!(1)), ("no-scramble", json!(false))]
        );
        assert_eq!(
            filled(&[("--lanes", "5")]).unwrap_err(),
            "--lanes is 5, but it must be from 1 to 4"
        );
        assert_eq!(
            filled(&[("--depth", "2.5")]).unwrap_err(),
            "--depth is \"2.5\", but it must be a whole number, from 2 to 9"
        );
    }
}
