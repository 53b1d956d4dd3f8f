use rand::Rng;

use super::demultiplexer::Demultiplexer;
use super::multiplexer::Multiplexer;
use super::{Format, NOMINAL_SHARE, ROW_BITS, Slots};
use crate::model::ternary::align::Aligner;
use crate::model::ternary::{Encoder, Table};
use crate::testing::rng;

/// Tributary k always sends bit k of `levels`, and its X channel bit k of `signals`.
pub fn steady_line(
    slots: &Slots,
    format: Format,
    [levels, signals]: [u64; 2],
    bits: usize,
) -> Vec<bool> {
    let mut multiplexer = Multiplexer::new(slots, format);
    let rate = if format.is_stuffed { NOMINAL_SHARE } else { 1.0 };
    let bit = |place: usize| {
        for (index, tributary) in multiplexer.tributaries.iter_mut().enumerate() {
            let due = |place: usize| (place as f64 * rate * slots.share(index)) as usize;
            if due(place + 1) > due(place) {
                tributary.write(levels >> index & 1 == 1);
            }
        }
        multiplexer.next_bit(signals)
    };
    (0..bits).map(bit).collect()
}

/// On steady data, other overhead bits imitate the F bits of the slowest tributary for ever.
#[test]
fn steady_tributaries_lock_only_on_the_true_frame() {
    let mut rng = rng(1);
    for slots in ["2,1", "1,2", "3,1", "3,2", "4,4", "2,2,2", "6,5", "4,2,1,1", "7,7", "9,1"] {
        let slots: Slots = slots.parse().unwrap();
        let (owners, frame) = (slots.owners(), slots.frame_bits());
        for trial in 0..8 {
            let format = Format { is_stuffed: true, is_scrambled: trial % 2 == 0 };
            let steady = [trial / 2 + 4 * rng.random_range(0..4), rng.random()];
            let line = steady_line(&slots, format, steady, (25 + 4 * owners.len()) * frame);
            let mut demultiplexer = Demultiplexer::new(&slots, format);
            let (mut own_bits, mut given) = (vec![0; slots.tributaries()], 0);
            let start = 4 * rng.random_range(0..frame / 4);
            for (place, &line_bit) in line.iter().enumerate() {
                let owner = owners[place % owners.len()];
                if let Some(bit) =
                    (place >= start).then(|| demultiplexer.receive(line_bit)).flatten()
                {
                    assert_eq!(bit, (owner, steady[0] >> owner & 1 == 1), "{slots}, {trial}");
                    assert_ne!(own_bits[owner] % ROW_BITS, 0, "{slots}, {trial}: overhead");
                    given += 1;
                }
                own_bits[owner] += 1;
            }
            assert!(given > frame && demultiplexer.is_locked(), "{slots}, {trial}");
        }
    }
}

/// The steady levels of four tributaries, the first lowest, on which the word boundary is not found.
fn levels_without_alignment(table: Table, format: Format) -> Vec<u64> {
    let slots = Slots::equal(4).unwrap();
    let is_never_aligned = |&levels: &u64| {
        let (mut encoder, mut aligner) = (Encoder::new(table), Aligner::new(table));
        let line = steady_line(&slots, format, [levels, 0], 6 * slots.frame_bits());
        let nibble =
            |bits: &[bool]| bits.iter().rev().fold(0, |low, &bit| low << 1 | u8::from(bit));
        let words = Vec::from_iter(line.chunks(4).map(|bits| encoder.encode(nibble(bits))));
        words[100..].iter().all(|&word| aligner.clock(&[word]).is_none())
    };
    (0..16).filter(is_never_aligned).collect()
}

#[test]
fn without_scramblers_or_frame_steady_data_hides_the_word_boundary() {
    for &table in Table::ALL {
        let hiding = |is_stuffed, is_scrambled| {
            levels_without_alignment(table, Format { is_stuffed, is_scrambled }).len()
        };
        assert_eq!([hiding(true, true), hiding(false, true)], [0, 0], "{table}");
        assert_eq!(hiding(true, false), 0, "{table}: the overhead bits vary enough");
        assert!(hiding(false, false) >= 15, "{table}");
    }
}
