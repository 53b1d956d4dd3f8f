use clap::{Arg, Command};

use super::catalogue::{chosen, list};
use super::{command, values};
use crate::cores::Design;

pub fn design(arguments: &str) -> Design {
    let matches = command().get_matches_from(format!("linesmith gen {arguments}").split(' '));
    let (entry, options) = chosen(matches.subcommand().unwrap().1).unwrap();
    entry.design(options).unwrap()
}

/// Every design of these kinds at its defaults, save those that would take long to lock.
pub fn quick_designs(kinds: &[&str]) -> Vec<String> {
    let list = list().unwrap().json;
    let entries = list.as_array().unwrap().iter();
    let names = entries.filter(|entry| kinds.iter().any(|&kind| entry["kind"] == kind));
    names
        .map(|entry| {
            entry["name"].as_str().unwrap().replace("rsfec-rx", "rsfec-rx --marker-period 2")
        })
        .map(|name| name.replace("lanes-rx", "lanes-rx --marker-period 64"))
        .collect()
}

#[test]
fn the_arguments_are_consistent() {
    command().debug_assert();
}

/// Every option whose value is parsed, with the words that lead to its command.
fn parsed_options(command: &Command, words: &[String]) -> Vec<(Vec<String>, Arg)> {
    let words = [words, &[command.get_name().to_owned()]].concat();
    let own = command.get_arguments().filter(|option| values::is_parsed(option));
    let below = command.get_subcommands().flat_map(|below| parsed_options(below, &words));
    own.map(|option| (words.clone(), option.clone())).chain(below).collect()
}

#[test]
fn every_option_reads_numbers_as_typed_and_refuses_in_plain_words() {
    let mut tree = command();
    tree.build();
    let options = parsed_options(&tree, &[]);
    let mut numeric = 0;
    for (words, option) in &options {
        let flag = format!("--{}", option.get_long().unwrap());
        let mut refusal = |value: &str| {
            let line = words.iter().map(String::as_str).chain([flag.as_str(), value]);
            values::refusal(&tree.try_get_matches_from_mut(line).err()?)
        };
        for value in ["nan", "inf", "-inf", "-1e9", "1e999", "99999999999999999999999", "1x", ""] {
            let message = refusal(value).unwrap_or_else(|| panic!("{words:?} {flag} {value}"));
            let allowed = message.strip_prefix(&format!("{flag} is {value:?}, but it must be "));
            assert!(allowed.is_some_and(|allowed| !allowed.contains("..")), "{message}");
        }
        // The forms of a number that the option takes, if it takes any.
        for (plain, forms) in [
            ("0.25", ["25e-2", "0.2_5", "0.00025k"]),
            ("1.25", ["125e-2", "1.2_5", "+1.250"]),
            ("2", ["2e0", "0_2", "0.002k"]),
            ("4", ["0.4e1", "0_4", "0.000004M"]),
            ("31", ["3.1e1", "3_1", "0.031k"]),
            ("64", ["6.4e1", "6_4", "0.064k"]),
            ("91", ["9.1e1", "9_1", "0.091k"]),
        ] {
            if refusal(plain).is_none() {
                numeric += 1;
                forms.iter().for_each(|form| assert_eq!(refusal(form), None, "{words:?}"));
                break;
            }
        }
    }
    assert!(numeric > 400 && options.len() > numeric, "{numeric} of {}", options.len());
}
