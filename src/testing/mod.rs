//! Shared by the unit tests.

mod rig;

pub use rig::{Rig, assert_passes, assert_passes_everywhere, assert_twins, bare, lint};

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// A property test that draws the same cases on every run.
pub fn cases(count: u32) -> Config {
    Config {
        cases: count,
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
