mod block_lines;
mod elastic;
mod otn;
mod rates;
mod recoded;
mod sublayers;
mod tributaries;

use proptest::prelude::*;

use super::*;
use crate::cores::Design;
use crate::cores::{Header, PcsOptions, Phases, SyncOptions, TranscodeOptions, Width};
use crate::hdl::Word;
use crate::model::pcs::Xgmii;
use crate::model::transcode::{Format, Transcoder};
use crate::sim::{Backend, Channel, FrameCounts, LineCounts, Settings, Traffic, carry};
use crate::testing::{Rig, assert_passes_everywhere, cases, lint};

fn fec(code: &str, parallel: usize, blocks: usize) -> FecLinkOptions {
    let search =
        SyncOptions { parallel: Some(parallel), ..SyncOptions::new(code.parse().unwrap()) };
    FecLinkOptions::new(Transcoder::new(blocks, Format::default_for(blocks)).unwrap(), search)
}

fn baser(line_width: usize) -> Link {
    PcsOptions::new(Width::Bits64, line_width).unwrap().link()
}

fn run(link: &Link, frames: u64, channel: Channel) -> (FrameCounts, LineCounts) {
    let settings = Settings { channel, ..Settings::default() };
    let report = carry(link, &Traffic { frames, ..Traffic::default() }, &settings).unwrap();
    assert_eq!(report.mismatches, 0, "{report:#?}");
    (report.frames.unwrap(), report.line.unwrap())
}

fn noise_after_lock(ber: f64) -> Channel {
    Channel { ber, noise_after_lock: true, ..Channel::default() }
}

fn assert_carries_a_few(link: &Link, backend: Backend) {
    let settings = Settings { backend, is_brief: true, ..Settings::default() };
    let report = carry(link, &Traffic { frames: 3, ..Traffic::default() }, &settings);
    assert!(report.unwrap().passed, "{} under {backend}", link.design.arguments());
}

fn small_ternary() -> Link {
    FecLinkOptions { line: LineCode::Ternary, ..fec("rs:n=60,k=54,m=8", 6, 3) }.link().unwrap()
}

#[test]
fn every_back_end_carries_frames() {
    Backend::ALL.iter().for_each(|&backend| assert_carries_a_few(&baser(32), backend));
    lint(&small_ternary().design);
    assert_carries_a_few(&small_ternary(), Backend::Native);
    let transcoder =
        TranscodeOptions::new(Transcoder::new(3, Format::Short).unwrap(), 3, Header::TwoBits);
    assert_passes_everywhere(&transcoder.unwrap().link().into_design());
}

#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_the_large_links_have_no_unknown_values_under_icarus() {
    let xaui = PcsOptions::new(Width::Bits64, 40).unwrap().xaui_link();
    [small_ternary(), pon(), xaui]
        .iter()
        .for_each(|link| assert_carries_a_few(link, Backend::Icarus));
}

#[test]
fn errors_within_the_codes_strength_are_all_corrected_and_counted() {
    let link = fec("rs544", 4, 8).link().unwrap();
    for channel in
        [Channel { ber: 1e-4, ..Channel::default() }, Channel { burst: 141, ..Channel::default() }]
    {
        let (frames, line) = run(&link, 1000, channel);
        assert_eq!((frames.frames_intact, line.errors_after_fec, line.lock_losses), (1000, 0, 0));
        assert!(
            line.errors_before_fec > 100 && line.corrected_bits == line.errors_before_fec,
            "{line:?}"
        );
    }
}

#[test]
fn past_the_codes_strength_no_frame_arrives_changed_without_a_mark() {
    // The last has one group in a codeword, so a frame often begins just after a bad codeword.
    for (options, ber) in [(fec("rs544", 4, 8), 2.5e-3), (fec("rs255", 5, 29), 3.5e-3)] {
        let link = options.link().unwrap();
        for ber in [ber, 10.0 * ber] {
            let (frames, line) = run(&link, 1500, noise_after_lock(ber));
            assert!(
                frames.frames_corrupt == 0 && line.uncorrectable_codewords >= 8,
                "{frames:?} {line:?}"
            );
            assert!(frames.frames_flagged > 0 || line.lock_losses > 0);
            assert_eq!(frames.frames_intact + frames.frames_flagged + frames.frames_lost, 1500);
        }
    }
}

#[test]
fn every_receiver_recovers_from_slips_bursts_and_drop_outs() {
    for link in [fec("rs544", 4, 8).link().unwrap(), small_ternary(), baser(32)] {
        for (slip, burst, dropout) in [(1, 0, 0), (0, 60_000, 0), (0, 0, 60_000)] {
            let channel =
                Channel { slip, burst, dropout, every: Some(4_000_000), ..Channel::default() };
            let (frames, line) = run(&link, 3000, channel);
            let events = line.line_bits.div_ceil(4_000_000);
            assert!(
                line.lock_losses >= events - 1 && line.lock_losses > 0,
                "{}: {line:?}",
                link.design.arguments()
            );
            // High BER holds 10GBASE-R down for up to two windows of 1.3 Mbit.
            assert!(
                frames.frames_intact > if line.codewords > 0 { 2400 } else { 900 },
                "{}: {frames:?}",
                link.design.arguments()
            );
        }
    }
}

#[test]
fn a_run_that_cannot_lock_ends() {
    let (frames, line) =
        run(&fec("rs544", 4, 8).link().unwrap(), 10, Channel { ber: 0.01, ..Channel::default() });
    assert_eq!((frames.lock_bits, frames.frames_sent, line.codewords), (None, 0, 0));
}

#[test]
fn a_receiver_sends_local_fault_until_it_locks_and_again_when_its_line_dies() {
    for link in [fec("rs:n=60,k=56,m=8", 6, 3).link().unwrap(), baser(64)] {
        let (name, mut rig) = (link.design.arguments(), Rig::new(&link.design, Backend::Icarus));
        rig.reset();
        rig.set("in_ctrl", 0xff);
        // The words that came out, without repeats, each with the level of `locked` beside it.
        let mut story = Vec::new();
        for clock in 0..700 {
            rig.feed(Word::new(64, Xgmii::IDLE.data));
            let is_valid = rig.flag("line_out_valid");
            let is_alive = is_valid && clock < 400;
            let line = if is_alive { rig.get("line_out_data").clone() } else { Word::default() };
            rig.set("line_in_valid", is_valid).set("line_in_data", line);
            if rig.flag("out_valid") {
                let [data, ctrl] = ["out_data", "out_ctrl"].map(|port| rig.get(port).field(0, 64));
                story.push((Xgmii { data, ctrl: ctrl as u8 }, rig.flag("locked")));
            }
        }
        story.dedup();
        let fault = (Xgmii::LOCAL_FAULT, false);
        assert_eq!((story.first(), story.last()), (Some(&fault), Some(&fault)), "{name}");
        assert!(story.contains(&(Xgmii::IDLE, true)), "{name}: {story:?}");
    }
}

proptest! {
    #![proptest_config(cases(6))]

    #[test]
    fn any_fec_link_carries_frames_at_about_its_stated_latency(
        (code, length) in prop::sample::select(&[("rs:n=60,k=54,m=8", 60), ("bch:n=504,t=3", 504), ("rs:n=96,k=91,m=7", 96)][..]),
        picks: [prop::sample::Index; 2],
        blocks in 2..=6usize,
        line in prop::sample::select(LineCode::ALL),
        seed: u64,
    ) {
        let divisors: Vec<_> = (4..=length.min(72) / 2).filter(|divisor| length % divisor == 0).collect();
        let mut options = FecLinkOptions { line, ..fec(code, *picks[0].get(&divisors), blocks) };
        let word_bits = options.checked().unwrap().codec.word_bits();
        options.fec.phases = Phases::Count(word_bits.min(4));
        if line == LineCode::Nrz && seed % 2 == 0 {
            options.line_width = Some(word_bits - picks[1].index(word_bits * 3 / 4));
        }
        let link = options.link().unwrap();
        lint(&link.design);
        let traffic = Traffic { frames: 6, ..Traffic::default() };
        let report = carry(&link, &traffic, &Settings { seed, ..Settings::default() }).unwrap();
        prop_assert!(report.passed, "{}: {report:#?}", link.design.arguments());
        let ratio = report.line.unwrap().first_frame_latency.unwrap() as f64 / link.design.latency() as f64;
        prop_assert!((0.7..1.3).contains(&ratio), "{}: {ratio}", link.design.arguments());
    }
}
