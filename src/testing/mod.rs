//! Shared by the unit tests.

mod codes;
mod rig;

pub use codes::{any_code, any_packet_code};
pub use rig::{
    Rig, assert_passes, assert_passes_everywhere, assert_twins, assert_twins_of, bare, lint,
};

use std::collections::HashMap;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::model::code8b10b::Character;

/// A property test that draws the same cases on every run. `PROPTEST_CASES` asks for more.
pub fn cases(count: u32) -> Config {
    Config {
        cases: if std::env::var_os("PROPTEST_CASES").is_some() {
            Config::default().cases
        } else {
            count
        },
        rng_seed: RngSeed::Fixed(66),
        failure_persistence: None,
        max_shrink_iters: 8,
        ..Config::default()
    }
}

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The lines of a file in `sim/vectors`, split at spaces.
pub fn vectors(name: &str) -> Vec<Vec<String>> {
    let path = format!("{}/sim/vectors/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let lines: Vec<Vec<_>> =
        text.lines().map(|line| line.split_whitespace().map(String::from).collect()).collect();
    assert!(!lines.is_empty(), "{path} is empty");
    lines
}

pub fn hex(text: &str) -> u64 {
    u64::from_str_radix(text, 16).unwrap()
}

/// Hexadecimal digits whose top left bit is sent first.
pub fn line_bits(text: &str) -> Vec<bool> {
    let digits = text.chars().map(|digit| digit.to_digit(16).unwrap());
    digits.flat_map(|digit| (0..4).rev().map(move |bit| digit >> bit & 1 == 1)).collect()
}

/// Binary digits in sending order.
pub fn sent_bits(digits: &str) -> u64 {
    digits.chars().rev().fold(0, |bits, digit| bits << 1 | u64::from(digit == '1'))
}

/// From whether the disparity is positive, and a word, to its character and the same afterwards.
pub fn code_table_8b10b() -> HashMap<(bool, u16), (Character, bool)> {
    let entry = |line: Vec<String>| {
        let character = Character { byte: hex(&line[1]) as u8, is_control: line[0] == "1" };
        ((line[2] == "1", sent_bits(&line[3]) as u16), (character, line[4] == "1"))
    };
    vectors("8b10b").into_iter().map(entry).collect()
}
