//! The `mux` link.

use crate::cores::MuxOptions;
use crate::sim::{Channel, Report, Settings, Traffic, TributaryCounts, carry};
use crate::testing::lint;

fn run(
    slots: &str,
    traffic: Traffic,
    channel: Channel,
    seed: u64,
) -> (Report, Vec<TributaryCounts>) {
    let clocks_per_symbol = Some(if slots == "4" { 8 } else { 4 });
    let options =
        MuxOptions { slots: slots.parse().unwrap(), clocks_per_symbol, ..MuxOptions::default() };
    run_with(&options, traffic, channel, seed)
}

fn run_with(
    options: &MuxOptions,
    traffic: Traffic,
    channel: Channel,
    seed: u64,
) -> (Report, Vec<TributaryCounts>) {
    let settings = Settings { channel, seed, ..Settings::default() };
    let report = carry(&options.link().unwrap(), &traffic, &settings).unwrap();
    assert_eq!(report.mismatches, 0, "{report:#?}");
    let tributaries = report.mux.clone().unwrap().tributaries;
    assert_eq!(tributaries.len(), options.slots.tributaries());
    (report, tributaries)
}

fn traffic(frames: u64, ppm: &[f64]) -> Traffic {
    Traffic { frames, ppm: ppm.to_vec(), ..Traffic::default() }
}

fn is_untouched(tributary: &TributaryCounts) -> bool {
    tributary.bits > 0 && (tributary.bit_errors, tributary.slips, tributary.alarm) == (0, 0, false)
}

#[test]
fn two_tributaries_a_thousand_ppm_off_go_ten_thousand_frames_without_a_slip() {
    let (report, tributaries) =
        run("2,2", traffic(10_000, &[1000.0, -1000.0]), Channel::default(), 1);
    assert!(report.passed && tributaries.iter().all(is_untouched), "{report:#?}");
    for tributary in tributaries {
        let bits_a_frame = 282.0 * 1544.0 / 1580.0 * (1.0 + tributary.ppm * 1e-6);
        assert!((tributary.stuffing_ratio - (276.0 - bits_a_frame)).abs() < 0.001, "{tributary:?}");
        assert!(
            tributary.bits as f64 > 9999.0 * bits_a_frame && tributary.jitter_ui.unwrap() < 0.6,
            "{tributary:?}"
        );
    }
}

#[test]
fn every_slot_plan_keeps_its_tributaries_apart_from_any_offset() {
    for slots in ["4", "1,1,1,1", "2,1,1", "1,1,1", "1,1,1,1,1,1,1,1"] {
        let offsets = &[1400.0, -1900.0, 0.0, 700.0, -300.0, 50.0, -1000.0, 1000.0]
            [..slots.split(',').count()];
        lint(
            &MuxOptions { slots: slots.parse().unwrap(), ..MuxOptions::default() }
                .link()
                .unwrap()
                .design,
        );
        for seed in 1..5 {
            let (report, tributaries) = run(slots, traffic(60, offsets), Channel::default(), seed);
            assert!(report.passed && tributaries.iter().all(is_untouched), "{slots}: {report:#?}");
        }
    }
}

#[test]
fn a_tributary_that_is_lost_or_out_of_range_raises_its_alarm_and_leaves_the_other_alone() {
    let lost = Traffic { lost_tributary: Some(0), ..traffic(100, &[0.0]) };
    for traffic in [lost, traffic(400, &[1700.0, 0.0]), traffic(400, &[-2250.0, 0.0])] {
        let (report, tributaries) = run("2,2", traffic, Channel::default(), 1);
        assert!(
            !report.passed && tributaries[0].alarm && is_untouched(&tributaries[1]),
            "{report:#?}"
        );
    }
}

#[test]
fn noise_causes_no_slip_and_the_receiver_recovers_from_worse() {
    let (report, tributaries) =
        run("2,2", traffic(500, &[0.0]), Channel { ber: 1e-4, ..Channel::default() }, 1);
    assert!(
        tributaries.iter().all(|tributary| tributary.bit_errors > 0 && tributary.slips == 0),
        "{report:#?}"
    );
    for slots in ["2,2", "1,1,1"] {
        for (slip, burst, dropout) in [(1, 0, 0), (3, 0, 0), (0, 5000, 0), (0, 0, 5000)] {
            let channel =
                Channel { slip, burst, dropout, every: Some(100_000), ..Channel::default() };
            let (report, _) = run(slots, traffic(400, &[0.0]), channel, 2);
            let (frames, line) = (report.frames.unwrap(), report.line.unwrap());
            assert!(line.lock_losses >= 2 && frames.frames_intact > 240, "{slots}: {report:#?}");
        }
    }
}

fn options(slots: &str, is_synchronous: bool, is_unscrambled: bool) -> MuxOptions {
    MuxOptions {
        slots: slots.parse().unwrap(),
        clocks_per_symbol: Some(8),
        is_synchronous,
        is_unscrambled,
        ..MuxOptions::default()
    }
}

#[test]
fn rates_in_any_whole_ratio_are_carried_to_the_ends_of_the_range() {
    for (slots, frames) in
        [("3,1", 100), ("2,1", 100), ("4,2,1,1", 100), ("10,3", 40), ("16,15", 10)]
    {
        for (seed, ppm) in [(1, 1500.0), (2, -2040.0)] {
            let options = options(slots, false, seed == 2);
            let (report, tributaries) =
                run_with(&options, traffic(frames, &[ppm]), Channel::default(), seed);
            assert!(report.passed && tributaries.iter().all(is_untouched), "{slots}: {report:#?}");
        }
    }
}

#[test]
fn a_synchronous_line_is_all_information_and_an_offset_raises_the_alarm() {
    for (slots, is_unscrambled) in [("2,2", false), ("3,1", true), ("1,1,1,1", true), ("4", false)]
    {
        let options = options(slots, true, is_unscrambled);
        let (report, tributaries) = run_with(&options, traffic(100, &[]), Channel::default(), 1);
        assert!(report.passed && tributaries.iter().all(is_untouched), "{slots}: {report:#?}");
        let bits: u64 = tributaries.iter().map(|tributary| tributary.bits).sum();
        assert!(bits >= 100 * options.slots.frame_bits() as u64, "{slots}: {bits}");
    }
    let (_, tributaries) =
        run_with(&options("2,2", true, false), traffic(100, &[500.0, 0.0]), Channel::default(), 1);
    assert!(tributaries[0].alarm && tributaries[0].slips > 0 && is_untouched(&tributaries[1]));
}

#[test]
fn uneven_and_synchronous_receivers_recover_from_slips_and_a_dead_line() {
    for options in [options("2,1", false, true), options("2,2", true, false)] {
        for (slip, dropout) in [(1, 0), (3, 0), (0, 5000)] {
            let channel = Channel { slip, dropout, every: Some(40_000), ..Channel::default() };
            let (report, _) = run_with(&options, traffic(200, &[]), channel, 2);
            let (frames, line) = (report.frames.unwrap(), report.line.unwrap());
            // Without a frame, the loss of a whole word does not show.
            let is_seen = slip != 3 || !options.is_synchronous;
            assert_eq!(line.lock_losses > 0, is_seen, "{options:?}: {report:#?}");
            assert!(frames.frames_intact > 110, "{options:?}: {report:#?}");
            // Four bad frames of any one tributary end the lock.
            assert!(frames.frames_corrupt <= 8, "{options:?}: {report:#?}");
        }
    }
}

/// A frame of this line holds 15 and 16 of the tributaries'.
#[test]
fn long_uneven_turns_unlock_within_a_frame_of_the_line() {
    let options = MuxOptions { clocks_per_symbol: Some(5), ..options("16,15", false, false) };
    let slips = Channel { slip: 3, every: Some(30_000), ..Channel::default() };
    let (report, _) = run_with(&options, traffic(8, &[]), slips, 1);
    let frames = report.frames.unwrap();
    assert!(frames.frames_corrupt <= 1 && frames.frames_lost > 0, "{report:#?}");
}
