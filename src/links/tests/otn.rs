//! The `otn` link as a whole.

use super::{noise_after_lock, run};
use crate::links::Link;
use crate::links::otn::FORM;
use crate::sim::{Channel, Settings, Traffic, carry};

const FRAME_BITS: u64 = 130_560;

pub fn otn(blocks: &str, line_width: &str) -> Link {
    let typed = |flag: &str| match flag {
        "--blocks" => Some(blocks),
        "--line-width" => Some(line_width),
        _ => None,
    };
    FORM.options.filled(typed).unwrap().link(None).unwrap()
}

#[test]
fn errors_within_the_codes_strength_are_corrected_and_counted_at_about_the_stated_latency() {
    // A burst of so many bits touches 128 bytes at most.
    let bursts = Channel { burst: 1017, every: Some(70_001), ..Channel::default() };
    for (link, channel) in [(otn("32", "64"), noise_after_lock(1e-4)), (otn("28", "40"), bursts)] {
        let (frames, line) = run(&link, 1200, channel);
        assert_eq!((frames.frames_intact, line.errors_after_fec, line.lock_losses), (1200, 0, 0));
        assert!(
            line.corrected_bits > 200 && line.corrected_bits == line.errors_before_fec,
            "{line:?}"
        );
        let ratio = line.first_frame_latency.unwrap() as f64 / link.design.latency() as f64;
        assert!((0.7..1.3).contains(&ratio), "{}: {ratio}", link.design.arguments());
    }
}

/// About a third of the rows fail, and so of the pointers.
#[test]
fn past_the_codes_strength_no_frame_arrives_changed_without_a_mark() {
    let (frames, line) = run(&otn("32", "64"), 2400, noise_after_lock(2e-3));
    assert!(line.uncorrectable_codewords > 40 && line.lock_losses == 0, "{line:?}");
    assert!(frames.frames_corrupt == 0 && frames.frames_flagged > 20, "{frames:?}");
    assert!(frames.frames_intact > 1200, "{frames:?}");
    // Each failed codeword has at least nine errors, and seldom many more.
    let errors_in_each = line.errors_after_fec as f64 / line.uncorrectable_codewords as f64;
    assert!((9.0..11.0).contains(&errors_in_each), "{line:?}");
}

#[test]
fn the_receiver_recovers_from_a_slip_a_burst_and_a_dead_line() {
    let (long, every) = (6 * FRAME_BITS as usize, Some(20 * FRAME_BITS as usize));
    let channel = Channel { slip: 1, burst: long, dropout: long, every, ..Channel::default() };
    let (frames, line) = run(&otn("32", "64"), 3000, channel);
    assert!(line.lock_losses == 3 && line.line_bits > 55 * FRAME_BITS, "{line:?}");
    // Each costs less than ten OTU frames, which hold about 53 Ethernet frames each.
    assert!(frames.frames_corrupt == 0 && frames.frames_intact > 3000 - 3 * 530, "{frames:?}");
}

/// The frames follow each other at the smallest gap. Gives the OTU frames that they took.
fn assert_carries_a_full_load(blocks: &str, frames: u64, ppm: f64) -> u64 {
    let traffic = Traffic { frames, ppm: vec![ppm], ..Traffic::default() };
    let link = otn(blocks, "64").elastic().unwrap();
    let report = carry(&link, &traffic, &Settings::default()).unwrap();
    assert!(report.passed && report.rate_errors == Some(0), "{report:#?}");
    assert_eq!(report.frames.unwrap().frames_intact, frames);
    report.line.unwrap().line_bits / FRAME_BITS
}

/// The clocks drift by more than a buffer has to spare.
#[test]
fn idles_fit_the_client_to_the_payload() {
    for ppm in [3000.0, -3000.0] {
        assert!(assert_carries_a_full_load("32", 2000, ppm) > 35);
    }
}

/// The smallest groups leave 20 ppm to spare, so that idles must be dropped.
#[test]
#[ignore = "takes minutes; scripts/test --slow runs it"]
fn slow_a_full_load_at_100_ppm_loses_no_frame_in_2000_otu_frames() {
    for blocks in ["32", "28"] {
        assert!(assert_carries_a_full_load(blocks, 110_000, 100.0) >= 2000);
    }
}
