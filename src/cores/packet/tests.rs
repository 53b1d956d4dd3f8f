use proptest::prelude::*;

use super::PacketOptions;
use crate::cores::{Design, Target};
use crate::model::fec::PacketCode;
use crate::sim::Backend;
use crate::testing::{any_packet_code, assert_passes, assert_passes_everywhere, cases, lint};

fn options(code: &str, parallel: usize, interleave: usize) -> PacketOptions {
    PacketOptions { parallel, interleave, ..PacketOptions::new(code.parse().unwrap()) }
}

fn both(options: &PacketOptions) -> [Design; 2] {
    [options.encoder().unwrap(), options.decoder().unwrap()]
}

#[test]
fn the_codes_of_standards_match_the_model() {
    for (code, parallel, interleave) in [
        ("rs255", 8, 1),
        ("rs255", 16, 16),
        ("dvb204", 1, 1),
        ("ccsds223", 1, 5),
        ("ccsds239", 4, 2),
        ("rs528", 7, 1),
        ("bch:m=13,t=4,k=4096", 1, 1),
        ("bch:m=14,t=8,k=8192", 16, 1),
    ] {
        for design in both(&options(code, parallel, interleave)) {
            assert_passes(&design, Backend::Native, 1);
        }
    }
}

#[test]
fn every_back_end_runs_them() {
    let erasing = PacketOptions { erasures: true, ..options("rs:n=15,k=10,root=3,step=2", 4, 3) };
    for options in [erasing, options("bch:m=6,t=2,k=40", 2, 1)] {
        both(&options).into_iter().for_each(|design| assert_passes_everywhere(&design));
    }
    let design = options("dvb204", 5, 1).decoder().unwrap().for_target(Target::Ecp5);
    assert_passes(&design, Backend::Verilator, 1);
}

/// Several blocks in a beat, more codewords than words, and padding that fills whole words.
#[test]
fn extreme_shapes_match_the_model() {
    for (code, parallel, interleave) in [
        ("rs:n=7,k=3", 64, 1),
        ("rs:n=3,k=1,m=3", 2, 1),
        ("rs:n=5,k=3,m=4", 23, 13),
        ("bch:m=6,t=7,k=16", 1, 1),
        ("bch:m=7,t=18,k=16", 2, 1),
        ("bch:m=4,t=1,k=8", 16, 1),
    ] {
        for is_on in [false, true] {
            let plain = options(code, parallel, interleave);
            let erasures = is_on && !plain.code.is_binary();
            let options = PacketOptions { erasures, keep_parity: is_on, ..plain };
            both(&options).iter().for_each(|design| assert_passes(design, Backend::Native, 2));
        }
    }
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_the_widest_and_the_longest_match_the_model() {
    for (code, parallel, erasures) in [("ccsds223", 64, true), ("bch:m=16,t=12,k=32208", 8, false)]
    {
        for design in both(&PacketOptions { erasures, ..options(code, parallel, 1) }) {
            assert_passes(&design, Backend::Native, 3);
        }
    }
}

#[test]
fn what_cannot_be_built_is_refused() {
    let erasing = PacketOptions { erasures: true, ..options("bch39", 1, 1) };
    for (options, cause) in [
        (options("rs255", 65, 1), "--parallel is 65, but it must be from 1 to 64"),
        (options("rs255", 1, 17), "--interleave is 17, but it must be from 1 to 16"),
        (options("bch39", 17, 1), "--bytes is 17, but it must be from 1 to 16"),
        (options("bch39", 1, 2), "1 for a BCH code"),
        (options("BCH(15,7)", 1, 1), "k is a byte or more, not 7"),
        (options("baser", 1, 1), "an RS or BCH code"),
        (options("rs:n=255,t=64", 1, 9), "at most 8 for this code"),
        (options("rs:n=255,t=64", 64, 1), "at most 21 for this decoder"),
        (erasing, "left out for a BCH code"),
    ] {
        let message = options.decoder().err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

prop_compose! {
    fn any_options(codes: impl Strategy<Value = PacketCode>)(
        format in codes,
        parallel in prop_oneof![1..=4usize, 1..=12usize, 1..=64usize],
        [erasures, keep_parity]: [bool; 2],
    ) -> PacketOptions {
        let (code, interleave) = (format.code().clone(), format.interleave());
        let is_binary = code.is_binary();
        let parallel = if is_binary { (parallel - 1) % 16 + 1 } else { parallel };
        PacketOptions { code, parallel, interleave, erasures: erasures && !is_binary, keep_parity }
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn any_codec_matches_the_model(
        options in any_options(any_packet_code(3..=9, 1..=4, 80)), seed: u64,
    ) {
        for design in both(&options) {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
