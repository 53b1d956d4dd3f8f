//! The links whose line is 10GBASE-R, and the rates of those that have no client buffer.

use crate::cores::{Design, PcsOptions, Width};
use crate::hdl::Word;
use crate::links::{Link, pon};
use crate::model::pcs::Xgmii;
use crate::model::xaui::{self, LANE_BITS};
use crate::sim::{Backend, Channel, Report, Settings, Traffic, carry};
use crate::testing::{Rig, lint};

fn layer(line_width: usize) -> PcsOptions {
    PcsOptions::new(Width::Bits64, line_width).unwrap()
}

fn carried(link: &Link, frames: u64, channel: Channel) -> Report {
    let settings = Settings { channel, ..Settings::default() };
    carry(link, &Traffic { frames, ..Traffic::default() }, &settings).unwrap()
}

#[test]
fn unscrambled_links_with_every_option_carry_frames_from_every_offset_and_after_slips() {
    let options = |line_width| {
        let options = layer(line_width).unscrambled().with_reversed_bits().with_signal_ok();
        options.with_slip_wait(11).unwrap()
    };
    for link in [options(20).link(), options(66).xaui_link()] {
        let name = link.design.arguments();
        lint(&link.design);
        for offset in 0..66 {
            let report = carried(&link, 3, Channel { offset: Some(offset), ..Channel::default() });
            assert!(report.passed, "{name} at {offset}: {report:#?}");
        }
        // These slips land on the false boundaries of idles.
        for slip in [2, 6, 65] {
            let report =
                carried(&link, 300, Channel { slip, every: Some(500_000), ..Channel::default() });
            let (frames, line) = (report.frames.unwrap(), report.line.unwrap());
            // There is no FEC, so each of the two slips may spoil the frame that it falls in.
            let spoilt = frames.frames_corrupt + frames.frames_flagged;
            assert!(
                line.lock_losses == 2 && spoilt <= 2 && frames.frames_intact > 240,
                "{name}: {frames:?} {line:?}"
            );
        }
    }
}

#[test]
fn a_link_without_signal_sends_local_fault_though_no_word_comes() {
    let mut rig = Rig::new(&layer(66).with_signal_ok().link().design, Backend::Icarus);
    rig.reset();
    (0..20).for_each(|_| rig.idle());
    assert!(rig.flag("out_valid") && !rig.flag("locked"));
    assert_eq!(*rig.get("out_data"), Word::new(64, Xgmii::LOCAL_FAULT.data));
}

#[test]
fn xaui_carries_the_reserved_characters_that_have_a_64b66b_code() {
    let reserved = Xgmii { data: 0x3c07_f7dc_07f7_dc3c, ctrl: 0xff };
    let without_code = Xgmii { data: 0x0707_0707_0707_07fc, ctrl: 0xff };
    let (mut near, mut far) = (xaui::Sender::new(), xaui::Receiver::new());
    let mut rig = Rig::new(&layer(66).xaui_link().design, Backend::Native);
    rig.reset();
    let words = [Xgmii::IDLE; 200].into_iter().chain([reserved, Xgmii::IDLE, without_code]);
    let (mut line, mut received) = ((false, Word::zero(66)), Vec::new());
    for word in words.chain([Xgmii::IDLE; 60]) {
        rig.set("line_in_valid", line.0).set("line_in_data", line.1);
        rig.feed(Word::from_lanes(LANE_BITS, near.send(word)));
        line = (rig.flag("line_out_valid"), rig.get("line_out_data").clone());
        let lanes = crate::cores::xaui::bench::lanes_of(rig.get("out_data"));
        received.extend(far.clock(rig.flag("out_valid").then_some(lanes)));
    }
    let late = received[200..].iter().copied().filter(|&word| word != Xgmii::IDLE);
    assert_eq!(Vec::from_iter(late), [reserved, Xgmii::ERROR]);
}

/// With a busy client and a dead line, both directions must move `client_bits` a word at the
/// stated rate, and the line must have no gap.
fn assert_steady(design: &Design, client_bits: f64) {
    const CLOCKS: usize = 66;
    let has_ready = design.ports.iter().any(|port| port.name == "in_ready");
    let mut rig = Rig::new(design, Backend::Native);
    rig.reset();
    rig.set("in_valid", true).set("line_in_valid", true);
    (0..design.latency().min(100)).for_each(|_| rig.clock());
    let (mut taken, mut given) = (0, 0);
    for _ in 0..CLOCKS {
        rig.clock();
        assert!(rig.flag("line_out_valid") && !rig.flag("locked"), "{}", design.arguments());
        taken += usize::from(!has_ready || rig.flag("in_ready"));
        given += usize::from(rig.flag("out_valid"));
    }
    let stated = (design.sheet.bits_per_clock * CLOCKS as f64 / client_bits).round() as usize;
    // The bits that a receiver slips may cost it one word.
    assert!(
        taken == stated && [given, given + 1].contains(&stated),
        "{}: {taken}, {given}",
        design.arguments()
    );
}

#[test]
fn links_keep_their_stated_rates_without_lock_and_leave_no_gap() {
    assert_steady(&pon().design, 8.0);
    for line_width in 1..=66 {
        assert_steady(&layer(line_width).link().design, 64.0);
        assert_steady(&layer(line_width).xaui_link().design, 64.0);
    }
}
