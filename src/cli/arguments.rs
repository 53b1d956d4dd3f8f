//! A design's declared options as the arguments of a command.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches};

use crate::cores::parameter::{Form, Help, Parameter, name_of, plain};
use crate::error::ParameterError;
use crate::links::form::InTester;

/// Text that its option has taken. It is no `String`, which marks a value that is not parsed.
#[derive(Clone)]
struct Accepted;

/// `in_tester` is empty unless the command makes a line tester.
pub fn arguments<T: 'static>(form: &'static Form<T>, in_tester: &[(&str, InTester)]) -> Vec<Arg> {
    let mut defaults = (form.defaults)();
    let argument = |(place, mut parameter): (usize, Parameter)| {
        let (flag, mut is_hidden) = (parameter.flag, false);
        for &(_, change) in in_tester.iter().filter(|pair| pair.0 == flag) {
            match change {
                InTester::Fitted => parameter = parameter.by_default("what suits the PHY"),
                InTester::ByDefault(default) => parameter = parameter.by_default(default),
                InTester::Says(text) => parameter.help.text = text.to_owned(),
                InTester::Hidden => is_hidden = true,
            }
        }
        let parse = move |text: &str| {
            let mut scratch = (form.defaults)();
            ((form.parameters)(&mut scratch).swap_remove(place).set)(text).map(|()| Accepted)
        };
        let argument = described(&parameter).hide(is_hidden);
        if argument.get_action().takes_values() { argument.value_parser(parse) } else { argument }
    };
    (form.parameters)(&mut defaults).into_iter().enumerate().map(argument).collect()
}

fn described(parameter: &Parameter) -> Arg {
    let Help { value_name, text, default } = parameter.help.clone();
    let argument = Arg::new(parameter.name())
        .long(parameter.name())
        .conflicts_with_all(parameter.rival.map(name_of))
        .help(&text);
    let Some(value_name) = value_name else { return argument.action(ArgAction::SetTrue) };
    let argument = argument.action(ArgAction::Set).value_name(value_name);
    match default {
        Some(default) => argument.help(format!("{text} [default: {default}]")),
        None if parameter.value.is_null() => argument,
        None => argument.default_value(plain(&parameter.value)),
    }
}

/// What the user wrote after a flag, if they gave it.
fn typed<'a>(matches: &'a ArgMatches, flag: &str) -> Option<&'a str> {
    let name = name_of(flag);
    let is_given = matches.value_source(name) == Some(ValueSource::CommandLine);
    matches.get_raw(name).filter(|_| is_given)?.next()?.to_str()
}

pub fn filled<T>(form: &Form<T>, matches: &ArgMatches) -> Result<T, ParameterError> {
    form.filled(|flag| typed(matches, flag))
}

/// What the user should know of the values that they gave.
pub fn notes<T>(form: &Form<T>, matches: &ArgMatches) -> Vec<String> {
    let note = |parameter: &Parameter| typed(matches, parameter.flag).and_then(parameter.note);
    (form.parameters)(&mut (form.defaults)()).iter().filter_map(note).collect()
}
