use proptest::prelude::*;

use super::sync::tests::{any_large_search, any_small_search};
use super::*;
use crate::hdl::Word;
use crate::model::fec::{Code, Mask};
use crate::sim::Backend;
use crate::testing::{
    Rig, assert_passes, assert_passes_everywhere, cases, hex, lint, rng, vectors,
};

fn options(code: &str, parallel: usize) -> CodecOptions {
    CodecOptions { parallel: Some(parallel), ..CodecOptions::new(code.parse().unwrap()) }
}

/// Sends bits with no gaps, and gives each word that comes out with its `out_error`, if any.
fn run(rig: &mut Rig, bits: &[bool], width: usize, has_error_port: bool) -> (Vec<bool>, Vec<bool>) {
    let (mut received, mut errors) = (Vec::new(), Vec::new());
    let mut words = bits.chunks(width);
    rig.reset();
    while received.len() < bits.len() {
        match words.next() {
            Some(word) => rig.feed(Word::from_bits(word.iter().copied())),
            None => rig.idle(),
        }
        assert!(received.is_empty() || rig.flag("out_valid"), "the output stalled");
        if rig.flag("out_valid") {
            received.extend(rig.get("out_data").bits());
            errors.push(has_error_port && rig.flag("out_error"));
        }
    }
    (received, errors)
}

#[test]
fn the_verilog_gives_the_published_codewords() {
    let decimal = vectors("rs528_taskforce_example")[0]
        .iter()
        .map(|symbol| symbol.parse().unwrap())
        .collect();
    let bytes =
        vectors("rs255_239_g984_shortened")[0].iter().map(|byte| hex(byte) as u16).collect();
    for (code, parallel, codeword) in
        [("rs528", 16, decimal), ("rs:n=122,k=106,m=8,order=msb", 2, bytes)]
    {
        let options = CodecOptions { mask: Mask::None, ..options(code, parallel) };
        let (code, codeword): (_, Vec<u16>) = (&options.code, codeword);
        let (bits, width) = (code.to_bits(&codeword), parallel * code.symbol_bits());
        let mut input = bits.clone();
        input[code.message_length() * code.symbol_bits()..].fill(true);
        let mut encoder = Rig::new(&options.encoder().unwrap(), Backend::Icarus);
        assert!(run(&mut encoder, &input, width, false).0 == bits);

        let mut damaged = codeword.clone();
        [0, code.message_length(), code.length() - 1]
            .iter()
            .for_each(|&place| damaged[place] ^= 0x55);
        let mut decoder = Rig::new(&options.decoder().unwrap(), Backend::Icarus);
        assert!(run(&mut decoder, &code.to_bits(&damaged), width, true).0 == bits);
    }
}

#[test]
fn frames_with_t_errors_pass_back_to_back_and_worse_ones_pass_unchanged() {
    for (code, parallel) in [("rs528", 16), ("rs250", 5), ("bch2040", 8)] {
        let options = CodecOptions { mask: Mask::None, ..options(code, parallel) };
        let codec = Codec::new(&options.code, options.parallel, options.mask).unwrap();
        let (most, mut rng) = (options.code.correctable(), rng(10));
        let errors: Vec<_> = (0..300)
            .map(|frame| if frame % 10 == 9 { most + 1 + frame % 3 } else { most })
            .collect();
        let frames: Vec<_> =
            errors.iter().map(|&errors| codec.random_frame(errors, &mut rng)).collect();
        let mut rig = Rig::brief(&options.decoder().unwrap());
        let (bits, flags) = run(&mut rig, &frames.concat(), codec.word_bits(), true);
        for (index, received) in bits.chunks(options.code.frame_bits()).enumerate() {
            let is_flagged = flags[(index + 1) * codec.frame_words() - 1];
            assert_eq!(is_flagged, errors[index] > most, "{code}, frame {index}");
            assert_eq!(received == frames[index], is_flagged);
            assert_eq!(options.code.is_codeword(&options.code.to_symbols(received)), !is_flagged);
        }
    }
}

#[test]
fn every_preset_matches_the_model() {
    for (code, parallel) in Code::presets().zip([1, 8, 3, 2, 8, 3, 4, 1, 5, 32]) {
        let options = options(code, parallel);
        for design in [options.encoder().ok(), options.decoder().ok()] {
            let Some(design) = design else {
                assert_eq!(code, "baser");
                continue;
            };
            lint(&design);
            assert_passes(&design, Backend::Native, 1);
        }
    }
}

#[test]
fn wide_encoders_match_the_model() {
    // A loop that splits has its register's width, half as wide again, in the Verilog.
    for (code, parallel, register_bits) in [
        ("rs528", 16, 210),
        ("rs:n=48,k=18,m=10", 12, 180),
        ("rs:n=60,k=41,m=6,order=msb", 20, 171),
        ("rs255", 15, 120),
        ("rs:n=48,k=30,m=7", 16, 112),
    ] {
        let design = options(code, parallel).encoder().unwrap();
        let register = format!("[{}:0] overflow;", register_bits - 1);
        assert!(design.verilog().unwrap().contains(&register), "{code}");
        lint(&design);
        assert_passes(&design, Backend::Native, 3);
    }
}

#[test]
fn the_verilog_matches_the_model() {
    let small = options("rs:n=30,k=23,root=1", 3);
    let receiver =
        SyncOptions { parallel: Some(3), ..SyncOptions::new(small.code.clone()) }.receiver();
    for design in [small.encoder(), small.decoder(), receiver] {
        assert_passes_everywhere(&design.unwrap());
    }
    assert_passes(
        &SyncOptions::new("rs528".parse().unwrap()).receiver().unwrap(),
        Backend::Verilator,
        2,
    );
}

#[test]
fn corrected_frames_confirm_a_boundary_only_under_the_mask() {
    for &mask in Mask::ALL {
        let options = SyncOptions {
            mask,
            parallel: Some(5),
            confirm: Some(3),
            ..SyncOptions::new("rs255".parse().unwrap())
        };
        let (codec, mut rng) = (options.checked().unwrap().codec(), rng(11));
        let mut rig = Rig::new(&options.receiver().unwrap(), Backend::Native);
        rig.reset();
        for errors in [0, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8, 8] {
            codec
                .random_frame(errors, &mut rng)
                .chunks(40)
                .for_each(|word| rig.feed(Word::from_bits(word.iter().copied())));
        }
        assert_eq!(rig.flag("locked"), mask == Mask::Pn);
        assert_eq!(rig.get("count_corrected_symbols").index(), 8 * rig.get("count_frames").index());
    }
}

fn assert_codec_and_receiver_pass(search: &SyncOptions, backend: Backend, seed: u64) {
    let codec = CodecOptions {
        parallel: search.parallel,
        mask: search.mask,
        ..CodecOptions::new(search.code.clone())
    };
    for design in [codec.encoder(), codec.decoder(), search.receiver()].map(Result::unwrap) {
        lint(&design);
        assert_passes(&design, backend, seed);
    }
}

/// A draw seldom meets the largest field and the greatest strength together.
#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_the_verilog_corrects_16_errors_in_the_largest_field() {
    for (code, parallel) in [("bch:n=8190,m=13,t=16", 15), ("rs:n=4100,k=4068,m=13", 2)] {
        let search =
            SyncOptions { parallel: Some(parallel), ..SyncOptions::new(code.parse().unwrap()) };
        assert_codec_and_receiver_pass(&search, Backend::Verilator, 4);
    }
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn any_codec_and_receiver_match_the_model(search in any_small_search(), seed: u64) {
        let backend = if seed % 8 == 0 { Backend::Icarus } else { Backend::Native };
        assert_codec_and_receiver_pass(&search, backend, seed);
    }

    #[test]
    #[ignore = "takes minutes; scripts/test --slow runs it"]
    fn slow_any_large_codec_and_receiver_match_the_model(search in any_large_search(), seed: u64) {
        let backend = if seed % 4 == 0 { Backend::Verilator } else { Backend::Native };
        assert_codec_and_receiver_pass(&search, backend, seed);
    }
}
