//! Blocks against known answers, and what a decoder promises of any block.

use proptest::prelude::*;
use rand::Rng;
use rand::seq::index::sample;

use super::{DecodedBlock, PacketCode};
use crate::testing::{any_packet_code, cases, hex, rng, vectors};

fn packet_code(code: &str, interleave: usize) -> PacketCode {
    PacketCode::new(&code.parse().unwrap(), interleave).unwrap()
}

fn counting(length: usize) -> Vec<u16> {
    (0..length).map(|byte| byte as u16 % 256).collect()
}

#[test]
fn ccsds_blocks_have_the_check_bytes_of_libfec() {
    for line in vectors("ccsds_libfec") {
        let [errors, depth, length] = [0, 1, 2].map(|field| line[field].parse::<usize>().unwrap());
        let code = packet_code(&format!("ccsds{}", 255 - 2 * errors), depth);
        let check = (0..line[3].len()).step_by(2).map(|at| hex(&line[3][at..at + 2]) as u16);
        assert_eq!(code.encode(&counting(length))[length..], Vec::from_iter(check));
    }
}

#[test]
fn a_block_without_the_shape_of_one_fails_though_it_is_all_zeros() {
    let code = packet_code("rs255", 3);
    for (length, is_good) in [(1, false), (47, false), (48, false), (50, false), (51, true)] {
        let (block, corrected) = (vec![0; length], is_good.then_some(0));
        assert_eq!(code.message_of(&block).len(), if length > 48 { length - 48 } else { length });
        assert_eq!(code.decode(&block, &[]), DecodedBlock { symbols: block, corrected });
    }
}

#[test]
fn a_correction_in_the_shortened_part_is_a_failure() {
    let code = packet_code("rs255", 1);
    let block = code.encode(&[7; 21]);
    assert_eq!(code.decode(&block, &[]).corrected, Some(0));
    assert_eq!(code.decode(&block[1..], &[]).corrected, None);
}

#[test]
fn padding_is_sent_as_zeros_and_ignored() {
    let code = packet_code("bch:m=13,t=4,k=4096", 1);
    let mut block = code.encode(&counting(512));
    assert_eq!((block.len(), block[518] & 0xf), (519, 0));
    block[518] |= 0xf;
    assert_eq!(code.decode(&block, &[]), DecodedBlock { symbols: block, corrected: Some(0) });
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn t_wrong_bits_of_a_bch_block_are_corrected_and_counted(
        code in any_packet_code(14..=16, 1..=12, 2000), seed: u64,
    ) {
        let (mut rng, errors) = (rng(seed), code.code().correctable());
        let sent = code.encode(&counting(rng.random_range(1..=code.message_symbols())));
        let mut block = sent.clone();
        for bit in sample(&mut rng, 8 * sent.len() - code.padding_bits(), errors) {
            block[bit / 8] ^= 0x80 >> (bit % 8);
        }
        prop_assert_eq!(code.decode(&block, &[]), DecodedBlock { symbols: sent, corrected: Some(errors) });
    }

    #[test]
    fn a_block_is_corrected_within_the_limit_and_past_it_fails_or_is_a_near_one(
        code in any_packet_code(3..=10, 1..=8, 300), seed: u64,
    ) {
        prop_assume!(!code.code().is_binary());
        let (mut rng, depth, parity) = (rng(seed), code.interleave(), code.code().parity_length());
        let length = rng.random_range(1..=code.code().message_length());
        let symbol = |_| rng.random_range(0..1 << code.symbol_bits());
        let sent = code.encode(&Vec::from_iter((0..length * depth).map(symbol)));
        let (first, erasures) = (rng.random_range(0..depth), rng.random_range(0..=parity + 1));
        let most = parity.saturating_sub(erasures) / 2;
        for errors in [most, (most + 1).min(length + parity - erasures)] {
            let places = sample(&mut rng, length + parity, erasures + errors).into_iter();
            let places = Vec::from_iter(places.map(|place| place * depth + first));
            let (mut block, erased) = (sent.clone(), &places[..erasures]);
            for (index, &place) in places.iter().enumerate() {
                block[place] ^= rng.random_range(u16::from(index >= erasures)..1 << code.symbol_bits());
            }
            let decoded = code.decode(&block, erased);
            if 2 * errors + erasures <= parity {
                prop_assert!(decoded.corrected.is_some() && decoded.symbols == sent);
            } else if decoded.corrected.is_some() {
                let is_changed = |place: &usize| decoded.symbols[*place] != block[*place];
                let changed = (0..block.len()).filter(is_changed);
                let errors = changed.filter(|place| !erased.contains(place)).count();
                prop_assert!(2 * errors + erasures <= parity);
                prop_assert_eq!(code.encode(code.message_of(&decoded.symbols)), decoded.symbols);
            } else {
                prop_assert_eq!(decoded.symbols, block);
            }
        }
    }
}
