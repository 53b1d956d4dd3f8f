use proptest::prelude::*;

use super::*;
use crate::hdl::Word;
use crate::model::fec::{Code, Mask};
use crate::sim::Backend;
use crate::testing::{Rig, any_code, assert_passes, cases, line_bits, lint, rng, vectors};

fn options(code: &str, parallel: usize) -> SyncOptions {
    SyncOptions { parallel: Some(parallel), ..SyncOptions::new(code.parse().unwrap()) }
}

fn random_frames(options: &SyncOptions, count: usize) -> Vec<Word> {
    let (codec, mut rng) = (options.checked().unwrap().codec(), rng(7));
    (0..count).map(|_| Word::from_bits(codec.random_frame(0, &mut rng))).collect()
}

/// Sends `frames` round and round from each offset. It must lock within `bound` bits and 64 clocks,
/// and then give whole frames of the line.
fn assert_locks(
    options: &SyncOptions,
    frames: &[Word],
    offsets: impl Iterator<Item = usize>,
    bound: usize,
    backend: Backend,
) {
    let design = options.search().unwrap();
    let mut rig = Rig::new(&design, backend);
    let (width, frame_words) = (
        design.sheet.bits_per_clock as usize,
        options.code.frame_bits() / design.sheet.bits_per_clock as usize,
    );
    let (line, period) =
        (Word::concat(frames.iter().chain(frames)), frames.len() * options.code.frame_bits());
    for offset in offsets {
        rig.reset();
        let mut words =
            (offset..).step_by(width).map(|low| line.slice(low % period..low % period + width));
        let mut feed = |rig: &mut Rig| rig.feed(words.next().unwrap());
        let has_locked = (0..bound / width + 64).any(|_| {
            feed(&mut rig);
            rig.flag("locked")
        });
        assert!(has_locked, "{} from offset {offset}", design.arguments());
        let mut received = Vec::new();
        for _ in 0..2 * frame_words + 64 {
            assert!(rig.flag("locked"));
            if rig.flag("out_valid") {
                assert_eq!(rig.flag("out_first"), received.len() % frame_words == 0);
                received.push(rig.get("out_data").clone());
            }
            feed(&mut rig);
        }
        let frame = Word::concat(&received[..frame_words]);
        assert!(frames.contains(&frame), "{} from offset {offset}", design.arguments());
    }
}

#[test]
fn rs528_locks_from_every_offset_within_the_bound() {
    let options = options("rs528", 4);
    assert_locks(&options, &random_frames(&options, 7), 0..5280, 422_400, Backend::Verilator);
}

#[test]
fn with_all_phases_rs528_locks_from_every_offset_within_two_frames() {
    let options = SyncOptions { phases: Phases::All, ..options("rs528", 4) };
    assert_locks(&options, &random_frames(&options, 7), 0..5280, 10_560, Backend::Verilator);
}

#[test]
fn each_confirmation_adds_one_frame_to_the_bound() {
    let options = SyncOptions { confirm: Some(3), ..options("bch2040", 4) };
    assert_locks(
        &options,
        &random_frames(&options, 7),
        0..2040,
        (2 * 4 + 2) * 2040,
        Backend::Verilator,
    );
}

#[test]
fn small_codes_lock_on_the_true_boundary_with_and_without_the_mask() {
    for (code, parallel, method, mask, phases) in [
        ("bch39", 3, Method::Symbols, Mask::Pn, 1),
        ("bch:n=255,t=2", 15, Method::Remainder, Mask::Pn, 4),
        ("bch:n=255,t=2", 5, Method::Syndrome, Mask::None, 1),
        ("rs255", 5, Method::Symbols, Mask::None, 12),
    ] {
        let options = SyncOptions {
            method: Some(method),
            mask,
            phases: Phases::Count(phases),
            ..options(code, parallel)
        };
        let parameters = options.checked().unwrap();
        // Each false candidate takes a few frames to refute.
        let bound = 3 * parameters.search_bits()
            + (3 * parameters.plan.confirm + 8) * options.code.frame_bits();
        assert_locks(
            &options,
            &random_frames(&options, 101),
            0..options.code.frame_bits(),
            bound,
            Backend::Verilator,
        );
    }
}

#[test]
fn the_annex_74a_frame_is_found() {
    let frame =
        Word::from_bits(vectors("cl74_scrambled").iter().flat_map(|line| line_bits(&line[0])));
    assert_locks(
        &options("baser", 32),
        &[frame],
        [0, 1, 33, 1000, 2111].into_iter(),
        (2 * 32 + 1) * 2112,
        Backend::Icarus,
    );
}

#[test]
fn it_never_locks_on_a_dead_line_or_noise() {
    let mut rng = rng(8);
    for (code, parallel, mask) in [
        ("rs528", 4, Mask::Pn),
        ("rs255", 5, Mask::None),
        ("bch39", 3, Mask::Pn),
        ("bch:n=255,t=2", 5, Mask::None),
    ] {
        let design = SyncOptions { mask, ..options(code, parallel) }.search().unwrap();
        let (mut rig, width) =
            (Rig::new(&design, Backend::Verilator), design.sheet.bits_per_clock as usize);
        rig.reset();
        for clock in 0..300_000 {
            rig.feed(match clock / 30_000 {
                0 | 3 => Word::zero(width),
                1 | 5 => Word::ones(width),
                _ => Word::random(width, &mut rng),
            });
            assert!(!rig.flag("locked"), "{} at clock {clock}", design.arguments());
        }
    }
}

#[test]
fn the_default_confirmations_follow_the_odds() {
    let confirm =
        |code, mask| SyncOptions { mask, ..options(code, 1) }.checked().unwrap().plan.confirm;
    for code in ["rs528", "rs544", "rs255", "rs250", "bch2040"] {
        assert_eq!(confirm(code, Mask::Pn), 1, "{code}");
    }
    // One bit early and one bit late each pass half the time, and 2 / 2^31 < 1e-9.
    assert_eq!(confirm("bch:n=255,t=2", Mask::None), 31);
    assert_eq!((confirm("baser", Mask::Pn), confirm("bch39", Mask::Pn)), (2, 6));
}

#[test]
fn every_preset_and_method_matches_the_model() {
    let parallel = [
        ("rs528", 4),
        ("rs544", 16),
        ("rs255", 5),
        ("rs250", 10),
        ("bch2040", 20),
        ("bch39", 1),
        ("dvb204", 4),
        ("ccsds223", 1),
        ("ccsds239", 3),
        ("baser", 32),
    ];
    assert!(Code::presets().eq(parallel.map(|(code, _)| code)));
    for (code, parallel) in parallel {
        // In words as short as these, `residue` is the hardware of `remainder`.
        let methods = [Method::Remainder, Method::Syndrome, Method::Symbols];
        for method in methods.into_iter().take(if code == "baser" { 1 } else { 3 }) {
            let design =
                SyncOptions { method: Some(method), ..options(code, parallel) }.search().unwrap();
            lint(&design);
            assert_passes(
                &design,
                if code == "bch39" { Backend::Icarus } else { Backend::Native },
                1,
            );
        }
    }
}

#[test]
fn residue_keeps_remainders_wherever_they_are_smaller_and_matches_the_model() {
    for (code, parallel, phases, kept_bits, backend) in [
        ("bch39", 39, 1, 12, Backend::Icarus),
        ("bch:n=255,t=2", 51, 5, 16 + 4, Backend::Icarus),
        ("baser", 192, 1, 32, Backend::Native),
        ("rs:n=30,k=26,m=5", 15, 3, 3 * 4 * 5, Backend::Native),
        ("rs:n=63,k=59,m=6,order=msb", 63, 14, 6 * (4 + 2) * 6, Backend::Native),
        // Here the words are smaller.
        ("bch39", 3, 1, 3, Backend::Native),
        ("rs:n=30,k=26,m=5", 15, 4, 15 * 5 + 3, Backend::Native),
        ("bch39", 39, 39, 39, Backend::Native),
    ] {
        let options = SyncOptions {
            method: Some(Method::Residue),
            phases: Phases::Count(phases),
            ..options(code, parallel)
        };
        let design = options.search().unwrap();
        let verilog = design.verilog().unwrap();
        let buffer = verilog.split_once("module fec_sync__frame_buffer").unwrap().1;
        let port = buffer.lines().find(|line| line.contains("entering")).unwrap();
        assert!(port.contains(&format!("[{}:0]", kept_bits - 1)), "{code}, {phases}: {port}");
        lint(&design);
        assert_passes(&design, backend, 1);
    }
}

prop_compose! {
    /// A search for one of `codes`, in words of up to `widest` bits.
    fn any_search(codes: impl Strategy<Value = Code>, widest: usize)(
        code in codes,
        picks: [prop::sample::Index; 3],
        method in prop::sample::select(Method::ALL),
        mask in prop::sample::select(Mask::ALL),
        confirm in prop::option::of(1..4usize),
        unlock in 1..4usize,
    ) -> SyncOptions {
        let most = widest / code.symbol_bits();
        let divisors: Vec<_> = (1..=most).filter(|divisor| code.length() % divisor == 0).collect();
        let parallel = *picks[0].get(&divisors);
        let word_bits = parallel * code.symbol_bits();
        // Half of the searches have one phase.
        let phases = 1 + picks[1].index(2 * word_bits).saturating_sub(word_bits);
        SyncOptions {
            checks: Some(1 + picks[2].index(2 * code.correctable())),
            code,
            parallel: Some(parallel),
            method: Some(method),
            phases: Phases::Count(phases.min(48)),
            mask,
            confirm,
            unlock: Some(unlock),
        }
    }
}

/// With very few codewords, too many frames look like a dead line.
fn is_searchable(code: &Code) -> bool {
    code.message_length() * code.symbol_bits() >= 8
}

/// Up to a whole frame in a word.
pub fn any_small_search() -> impl Strategy<Value = SyncOptions> {
    any_search(any_code(3..=7, 1..=3, 127).prop_filter("few codewords", is_searchable), 127 * 7)
}

pub fn any_large_search() -> impl Strategy<Value = SyncOptions> {
    any_search(any_code(6..=13, 1..=16, 400).prop_filter("few codewords", is_searchable), 128)
}

fn assert_search_passes(options: &SyncOptions, seed: u64) {
    let design = options.search().unwrap();
    lint(&design);
    let suits_icarus = seed.is_multiple_of(2) && design.verilog().unwrap().len() < 40_000;
    assert_passes(&design, if suits_icarus { Backend::Icarus } else { Backend::Native }, seed);
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn any_search_matches_the_model(options in any_small_search(), seed: u64) {
        assert_search_passes(&options, seed);
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    #[ignore = "takes minutes; scripts/test --slow runs it"]
    fn slow_any_large_search_matches_the_model(options in any_large_search(), seed: u64) {
        assert_search_passes(&options, seed);
    }
}
