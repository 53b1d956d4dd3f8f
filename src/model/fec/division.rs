//! Long division by a generator, which is monic. Every polynomial has its highest coefficient first.

use super::Field;

/// For a `divisor` with no coefficient of zero, as a Reed-Solomon code's generator is.
pub(super) fn remainder(field: &Field, dividend: &[u16], divisor: &[u16]) -> Vec<u16> {
    let logarithms = Vec::from_iter(divisor[1..].iter().map(|&term| field.logarithm(term)));
    let (mut rest, steps) = (dividend.to_vec(), dividend.len() - logarithms.len());
    for step in 0..steps {
        if rest[step] != 0 {
            let multiples = field.multiples(rest[step]);
            let terms = &mut rest[step + 1..][..logarithms.len()];
            for place in 0..logarithms.len() {
                terms[place] ^= multiples[logarithms[place]];
            }
        }
    }
    rest.split_off(steps)
}

/// For coefficients of 0 and 1, which it subtracts 64 at a time.
pub(super) fn binary_remainder(dividend: &[u16], divisor: &[u16]) -> Vec<u16> {
    let pack = |bits: &[u16]| bits.iter().rev().fold(0, |limb, &bit| limb << 1 | u64::from(bit));
    let bit = |limbs: &[u64], place: usize| limbs[place / 64] >> (place % 64) & 1;
    let steps = dividend.len() + 1 - divisor.len();
    let divisor = Vec::from_iter(divisor.chunks(64).map(pack));
    let mut rest = Vec::from_iter(dividend.chunks(64).map(pack).chain([0]));
    for step in 0..steps {
        let quotient = bit(&rest, step);
        for (limb, &terms) in divisor.iter().enumerate() {
            let shifted = u128::from(quotient * terms) << (step % 64);
            rest[step / 64 + limb] ^= shifted as u64;
            rest[step / 64 + limb + 1] ^= (shifted >> 64) as u64;
        }
    }
    (steps..dividend.len()).map(|place| bit(&rest, place) as u16).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::Rng;

    use crate::model::fec::Code;
    use crate::testing::{any_code, cases, rng};

    /// As it is done on paper, a coefficient at a time.
    fn plain_remainder(code: &Code, word: &[u16]) -> Vec<u16> {
        let mut rest = Vec::from_iter(word.iter().map(|&symbol| code.basis().element(symbol)));
        for index in 0..code.message_length() {
            let quotient = rest[index];
            for (symbol, &coefficient) in rest[index..].iter_mut().zip(code.generator()) {
                *symbol ^= code.multiply(quotient, coefficient);
            }
        }
        rest[code.message_length()..].iter().map(|&element| code.basis().symbol(element)).collect()
    }

    proptest! {
        #![proptest_config(cases(200))]

        #[test]
        fn remainders_are_those_of_plain_long_division(
            code in any_code(3..=16, 1..=16, 2000), seed: u64,
        ) {
            let mut rng = rng(seed);
            let symbol = |_| rng.random_range(0..1 << code.symbol_bits());
            let word = Vec::from_iter((0..code.length()).map(symbol));
            prop_assert_eq!(code.remainder(&word), plain_remainder(&code, &word));
        }
    }
}
