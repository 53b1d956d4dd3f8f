use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::testing::{cases, rng, vectors};

#[test]
fn mms43_is_the_published_table() {
    let lines = vectors("mms43");
    assert_eq!(lines.len(), 64);
    for line in lines {
        let numbers: Vec<i8> = line.iter().map(|number| number.parse().unwrap()).collect();
        let [nibble, state, a, b, c, next_state] = numbers[..] else { panic!("{line:?}") };
        let nibble = (nibble as u8).reverse_bits() >> 4;
        let mut encoder = Encoder { table: Table::Mms43, sum: state - 1 };
        let triplet = encoder.encode(nibble);
        assert_eq!((triplet.levels(), encoder.running_sum() + 1), (Some([a, b, c]), next_state));
        assert_eq!(Table::Mms43.nibble(triplet), Some(nibble));
    }
}

#[test]
fn classic_takes_the_earliest_bit_from_bit_0() {
    let mut encoder = Encoder::new(Table::Classic);
    // Written earliest bit first, these are 1100, 0111, 0111 and 1101.
    let sent =
        [0b0011, 0b1110, 0b1110, 0b1011].map(|nibble| encoder.encode(nibble).levels().unwrap());
    assert_eq!(sent, [[1, -1, 0], [-1, -1, -1], [1, 1, 1], [0, -1, 0]]);
    assert_eq!(Triplet::from_levels([1, -1, 0]), Triplet(0b00_10_01));
}

#[test]
fn every_triplet_but_000_has_one_meaning_and_the_sum_stays_in_bounds() {
    for &table in Table::ALL {
        assert_eq!((0..64).filter_map(|bits| table.nibble(Triplet(bits))).count(), 26);
        for (nibble, sum) in (0..16).flat_map(|nibble| table.sums().map(move |sum| (nibble, sum))) {
            let triplet = table.triplet(nibble, sum);
            assert_eq!(table.nibble(triplet), Some(nibble));
            assert!(table.sums().contains(&(sum + triplet.weight())));
        }
    }
}

#[test]
fn violations_are_flagged() {
    let decode = |triplet| Decoder::new(Table::Classic).decode(triplet);
    assert_eq!(decode(Triplet(0)), Decoded { nibble: 0, violation: true });
    assert_eq!(decode(Triplet(0b01_11_10)), Decoded { nibble: 0, violation: true });
    assert_eq!(
        decode(Triplet::from_levels([1, 1, 1])),
        Decoded { nibble: 0b1110, violation: true }
    );
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn one_wrong_level_is_noticed_and_then_forgotten(
        table in prop::sample::select(Table::ALL), place in 0..100usize, seed: u64,
    ) {
        let mut rng = rng(seed);
        let (mut encoder, mut decoder) = (Encoder::new(table), Decoder::new(table));
        let mut violations = Vec::new();
        for index in 0..1000 {
            let nibble = rng.random_range(0..16);
            let mut levels = encoder.encode(nibble).levels().unwrap();
            if index == place {
                levels[1] = 1 - levels[1].abs();
            }
            let decoded = decoder.decode(Triplet::from_levels(levels));
            prop_assert!(index == place || decoded.nibble == nibble);
            violations.extend(decoded.violation.then_some(index));
        }
        prop_assert!((1..=4).contains(&violations.len()) && violations[0] >= place, "{violations:?}");
        prop_assert_eq!(decoder.sum, encoder.sum);
    }
}
