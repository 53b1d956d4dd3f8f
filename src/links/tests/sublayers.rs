//! `baser` with each standard's FEC.

use crate::cores::{Clause74Options, Phases, RsFecOptions, RsFecStandard};
use crate::hdl::Word;
use crate::links::Link;
use crate::model::pcs::Xgmii;
use crate::sim::{Backend, Channel, FrameCounts, LineCounts, Settings, Traffic, carry};
use crate::testing::Rig;

pub fn clause74(line_width: usize) -> Link {
    Clause74Options { line_width, phases: Phases::Count(8), marks: true }.link().unwrap()
}

/// With markers if it is given their period.
pub fn rs(line_width: usize, marker_period: Option<usize>) -> RsFecOptions {
    let standard =
        if marker_period.is_some() { RsFecStandard::Clause108 } else { RsFecStandard::Fc32 };
    RsFecOptions { line_width: Some(line_width), marker_period, ..RsFecOptions::new(standard) }
}

/// Each with the longest burst that it corrects wherever that lies.
fn links() -> [(Link, usize); 3] {
    [(clause74(32), 11), (rs(40, Some(4)).link().unwrap(), 61), (rs(20, None).link().unwrap(), 61)]
}

fn run(link: &Link, frames: u64, channel: Channel) -> (FrameCounts, LineCounts) {
    let traffic = Traffic { frames, ..Traffic::default() };
    let report = carry(link, &traffic, &Settings { channel, ..Settings::default() }).unwrap();
    assert_eq!(report.mismatches, 0, "{}: {report:#?}", link.design.arguments());
    (report.frames.unwrap(), report.line.unwrap())
}

#[test]
fn bursts_within_the_codes_strength_are_corrected_and_counted_at_about_the_stated_latency() {
    for (link, burst) in links() {
        let (frames, line) =
            run(&link, 500, Channel { burst, every: Some(12_001), ..Channel::default() });
        let name = link.design.arguments();
        assert_eq!(
            (frames.frames_intact, line.errors_after_fec, line.lock_losses),
            (500, 0, 0),
            "{name}"
        );
        assert!(
            line.corrected_bits > 400 && line.corrected_bits == line.errors_before_fec,
            "{name}: {line:?}"
        );
        let ratio = line.first_frame_latency.unwrap() as f64 / link.design.latency() as f64;
        assert!((0.7..1.3).contains(&ratio), "{name}: {ratio}");
    }
}

/// Failures are so far apart that no high BER hides what the marks let through.
#[test]
fn past_the_codes_strength_a_frame_arrives_marked_or_not_at_all_unless_marking_is_off() {
    let channel = |every| Channel { burst: 100, every: Some(every), ..Channel::default() };
    let marking = [(clause74(66), 700_001, 3000), (rs(60, Some(4)).link().unwrap(), 100_003, 300)];
    for (link, every, count) in marking {
        let (frames, line) = run(&link, count, channel(every));
        assert!(
            line.uncorrectable_codewords >= 7 && frames.frames_intact > count * 9 / 10,
            "{line:?} {frames:?}"
        );
        assert!(frames.frames_corrupt == 0 && frames.frames_flagged > 0, "{frames:?}");
    }
    let unmarked = RsFecOptions { marks: false, ..rs(20, None) }.link().unwrap();
    assert!(run(&unmarked, 1000, channel(100_003)).0.frames_corrupt > 0);
}

#[test]
fn every_receiver_recovers_from_slips_bursts_and_a_dead_line() {
    for (link, _) in links() {
        for (slip, burst, dropout) in [(1, 0, 0), (0, 60_000, 0), (0, 0, 60_000)] {
            let channel =
                Channel { slip, burst, dropout, every: Some(1_500_000), ..Channel::default() };
            let (frames, line) = run(&link, 1000, channel);
            assert!(
                line.lock_losses == 2 && frames.frames_intact > 550 && frames.frames_corrupt == 0,
                "{}: {frames:?} {line:?}",
                link.design.arguments()
            );
        }
    }
}

/// The codewords are where they were, so only the markers can show it.
#[test]
fn clause_108_recovers_from_the_loss_of_a_whole_codeword() {
    let channel = Channel { slip: 5280, every: Some(100_000_000), ..Channel::default() };
    let (frames, line) = run(&rs(20, Some(16)).link().unwrap(), 500, channel);
    // Nothing shows the cut itself, so the frame that it falls in may be changed.
    assert!(
        line.lock_losses == 1 && frames.frames_corrupt <= 1 && frames.frames_intact > 350,
        "{frames:?} {line:?}"
    );
}

#[test]
fn high_ber_takes_four_failed_frames_or_nine_failed_codewords() {
    for (link, frame_words, failures) in
        [(clause74(66), 32, 4), (rs(66, None).link().unwrap(), 80, 9)]
    {
        let (mut rig, mut line_words) = (Rig::new(&link.design, Backend::Native), 0);
        rig.reset();
        // Runs eight codewords, and spoils the end of the first.
        let mut is_high_after = |has_failure: bool| {
            let end = line_words + 8 * frame_words;
            while line_words < end {
                rig.set("in_ctrl", 0xff).feed(Word::new(64, Xgmii::IDLE.data));
                let (is_valid, word) =
                    (rig.flag("line_out_valid"), rig.get("line_out_data").clone());
                let is_hit = has_failure
                    && (frame_words - 2..frame_words).contains(&(line_words % (8 * frame_words)));
                rig.set("line_in_valid", is_valid)
                    .set("line_in_data", if is_hit { !word } else { word });
                line_words += usize::from(is_valid);
            }
            rig.flag("high_ber")
        };
        assert!(!is_high_after(false));
        assert_eq!((1..=failures).find(|_| is_high_after(true)), Some(failures));
    }
}

/// It alone runs the blocks' Rust, and so notices the use of a field that a variant lacks.
#[test]
fn rust_hdl_runs_the_variants_that_no_default_design_has() {
    let detecting = RsFecOptions { corrects: false, ..rs(40, None) };
    for link in [clause74(66), detecting.link().unwrap()] {
        let channel = Channel { offset: Some(0), ..Channel::default() };
        let settings = Settings { backend: Backend::RustHdl, channel, ..Settings::default() };
        let report = carry(&link, &Traffic { frames: 2, ..Traffic::default() }, &settings);
        assert!(report.unwrap().passed, "{}", link.design.arguments());
    }
}
