//! What independent errors should do to a codeword, and how well a count agrees with that.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::links::{Correction, Protection};
use crate::model::fec::Code;
use crate::model::ternary::{Encoder, Table, Triplet};

/// For one codeword.
#[derive(Clone, Copy)]
pub struct Expectation {
    /// The chance that the decoder flags it.
    pub failure: f64,
    /// The mean number of line errors in it, counting 0 unless it is flagged.
    pub errors_after: f64,
}

/// For a wrong symbol in a 4B3T word, the chance of each pattern of wrong bits in its nibble.
fn nibble_patterns(table: Table) -> Vec<f64> {
    const WORDS: usize = 20_000;
    let (mut encoder, mut rng) = (Encoder::new(table), ChaCha8Rng::seed_from_u64(1));
    let mut chances = vec![0.0; 16];
    for _ in 0..WORDS {
        let nibble = rng.random_range(0..16);
        let word = encoder.encode(nibble).0;
        for (shift, step) in [0, 2, 4].into_iter().flat_map(|shift| [(shift, 1), (shift, 2)]) {
            let wrong = word & !(3 << shift) | (((word >> shift & 3) + step) % 3) << shift;
            chances[usize::from(table.nibble(Triplet(wrong)).unwrap_or(0) ^ nibble)] +=
                1.0 / (6 * WORDS) as f64;
        }
    }
    chances
}

pub fn expectation(protection: &Protection, line_symbols: f64, ber: f64) -> Expectation {
    let code = &protection.code;
    match protection.correction {
        Correction::Symbols => beyond_symbols(protection, line_symbols, ber),
        Correction::Burst(longest) => beyond_burst(code, longest, ber),
        Correction::Nothing => beyond_burst(code, 0, ber),
    }
}

/// A codeword is corrected if all its errors lie within `longest` bits of the first.
fn beyond_burst(code: &Code, longest: usize, ber: f64) -> Expectation {
    let bits = code.frame_bits();
    let is_hit = |count: usize| -(count as f64 * (-ber).ln_1p()).exp_m1();
    let mut all = Expectation { failure: 0.0, errors_after: 0.0 };
    for first in 0..bits {
        let (within, beyond) = match longest.checked_sub(1) {
            Some(span) => (span.min(bits - 1 - first), (bits - 1 - first).saturating_sub(span)),
            None => (0, bits - 1 - first),
        };
        let is_first = (1.0 - is_hit(first)) * ber;
        let fails = if longest == 0 { 1.0 } else { is_hit(beyond) };
        all.failure += is_first * fails;
        all.errors_after += is_first * (fails * (1.0 + within as f64 * ber) + beyond as f64 * ber);
    }
    // The others have the syndrome of some burst, and pass for corrected.
    let bursts = bits as f64 * (2f64.powi(longest as i32) / 2.0).floor();
    let flagged = 1.0 - bursts / 2f64.powi((code.parity_length() * code.symbol_bits()) as i32);
    Expectation { failure: all.failure * flagged, errors_after: all.errors_after * flagged }
}

/// Walks along the codeword a line unit at a time, with the chance of each number of wrong
/// symbols so far. On a binary line that is the binomial distribution.
fn beyond_symbols(protection: &Protection, line_symbols: f64, ber: f64) -> Expectation {
    let code = &protection.code;
    let (unit_bits, unit_symbols, patterns) = match protection.table {
        None => (1, 1, vec![0.0, 1.0]),
        Some(table) => (4, 3, nibble_patterns(table)),
    };
    let hit = -(f64::from(unit_symbols) * (-ber).ln_1p()).exp_m1();
    let (too_many, symbol_bits) = (code.correctable() + 1, code.symbol_bits());
    // By the wrong symbols, and whether the present one is among them: the chance, and the chance
    // times the line errors.
    let mut states = vec![[(0.0, 0.0); 2]; too_many + 1];
    states[0][0].0 = 1.0;
    let units = (protection.unsent_bits..code.frame_bits()).step_by(unit_bits);
    for start in units.clone() {
        let mut following = vec![[(0.0, 0.0); 2]; too_many + 1];
        let outcomes =
            patterns.iter().enumerate().map(|(pattern, chance)| (pattern, hit * chance, 1.0));
        for (pattern, chance, errors) in outcomes.chain([(0, 1.0 - hit, 0.0)]) {
            for (mut wrong, mut is_hit) in
                (0..=too_many).flat_map(|wrong| [(wrong, false), (wrong, true)])
            {
                let (before, errors_before) = states[wrong][usize::from(is_hit)];
                for bit in 0..unit_bits {
                    is_hit &= !(start + bit).is_multiple_of(symbol_bits);
                    wrong += usize::from(
                        pattern >> bit & 1 == 1 && !std::mem::replace(&mut is_hit, true),
                    );
                }
                let state = &mut following[wrong.min(too_many)][usize::from(is_hit)];
                *state = (
                    state.0 + before * chance,
                    state.1 + (errors_before + errors * before) * chance,
                );
            }
        }
        states = following;
    }
    let [clean, hit] = states[too_many];
    let (failure, outside) =
        (clean.0 + hit.0, line_symbols - units.len() as f64 * f64::from(unit_symbols));
    // The others land near another codeword, and pass for corrected.
    let flagged = (1.0 - code.log2_chance_of_decoding().exp2()).max(0.0);
    Expectation {
        failure: failure * flagged,
        errors_after: (clean.1 + hit.1 + failure * outside * ber) * flagged,
    }
}

/// Twice the log of the likelihood ratio between the measured share and `chance`. It is about the
/// square of their distance in standard deviations, and holds for small counts too.
pub fn deviance(events: u64, trials: u64, chance: f64) -> f64 {
    let term = |count: u64, chance: f64| match count {
        0 => 0.0,
        _ => count as f64 * (count as f64 / (trials as f64 * chance)).ln(),
    };
    2.0 * (term(events, chance) + term(trials - events, 1.0 - chance))
}

/// The 95% likelihood-ratio interval of a chance.
pub fn interval(events: u64, trials: u64) -> [f64; 2] {
    const DEVIANCE_95: f64 = 3.841;
    [0.0, 1.0].map(|far: f64| {
        let halve = |(inside, outside): (f64, f64), _| match inside.midpoint(outside) {
            middle if deviance(events, trials, middle) < DEVIANCE_95 => (middle, outside),
            middle => (inside, middle),
        };
        (0..80).fold((events as f64 / trials as f64, far), halve).0
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_line_follows_the_binomial_distribution() {
        let protection = Protection {
            code: "rs528".parse().unwrap(),
            correction: Correction::Symbols,
            table: None,
            unsent_bits: 0,
        };
        let wrong = 1.0 - (1.0 - 1e-3f64).powi(10);
        let ways = |count: i32| {
            (0..count).map(|taken| f64::from(528 - taken) / f64::from(taken + 1)).product::<f64>()
        };
        let tail: f64 = (8..60)
            .map(|count| ways(count) * wrong.powi(count) * (1.0 - wrong).powi(528 - count))
            .sum();
        assert!((expectation(&protection, 5280.0, 1e-3).failure / tail - 1.0).abs() < 1e-4);
    }

    #[test]
    fn a_burst_code_fails_at_a_low_rate_by_the_pairs_of_errors_that_are_too_far_apart() {
        let (code, ber) = ("baser".parse().unwrap(), 1e-7);
        let pairs = f64::from(2101 * 2102 / 2) * ber * ber;
        let Expectation { failure, errors_after } = beyond_burst(&code, 11, ber);
        assert!(
            (failure / pairs - 1.0).abs() < 1e-3 && (errors_after / failure - 2.0).abs() < 1e-3
        );
        let Expectation { failure, errors_after } = beyond_burst(&code, 0, 1e-3);
        assert!(
            (failure - 1.0 + 0.999f64.powi(2112)).abs() < 1e-9
                && (errors_after - 2.112).abs() < 1e-9
        );
    }

    #[test]
    fn intervals_are_near_the_normal_ones_for_large_counts_and_begin_at_zero_for_none() {
        let [low, high] = interval(5000, 10_000);
        assert!((low - 0.4902).abs() < 1e-4 && (high - 0.5098).abs() < 1e-4);
        let [low, high] = interval(0, 10_000);
        assert!(low == 0.0 && (high - 1.92e-4).abs() < 1e-6);
    }
}
