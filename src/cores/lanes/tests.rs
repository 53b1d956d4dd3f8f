//! The cores against known answers and against their models.

use std::array::from_fn;

use proptest::prelude::*;

use super::LanesOptions;
use super::ports::{row_of, row_word};
use crate::cores::Design;
use crate::model::lanes::{LANES, MARKER_PERIOD, Row, Sender, Wires, block_in};
use crate::model::pcs::{Block, Xgmii};
use crate::model::scrambler::Scrambler;
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, cases, hex, lint, sent_bits, vectors};

fn both(marker_period: usize) -> [Design; 2] {
    let options = LanesOptions { marker_period };
    [options.transmitter().unwrap(), options.receiver().unwrap()]
}

fn scrambled_idles() -> impl Iterator<Item = Row> {
    let (mut scrambler, idle) = (Scrambler::default(), Xgmii::IDLE.encode().payload);
    std::iter::repeat_with(move || from_fn(|_| Block::control(scrambler.scramble_word(idle))))
}

/// The first three rows of markers on a line of idles.
fn known_markers() -> Vec<Row> {
    let of_four_lanes = |name| Vec::from_iter(vectors(name).into_iter().filter(|it| it[0] == "4"));
    let markers = of_four_lanes("cl82_markers");
    let row = |bips: [u64; LANES]| {
        from_fn(|lane| Block {
            sync: sent_bits(&markers[lane][2]) as u8,
            payload: hex(&markers[lane][3]).reverse_bits() ^ bips[lane] << 24 ^ bips[lane] << 56,
        })
    };
    let bips = of_four_lanes("cl82_idle_bip").into_iter().map(|it| from_fn(|k| hex(&it[2 + k])));
    [[0; LANES]].into_iter().chain(bips).map(row).collect()
}

/// That line, from the first markers to the third.
fn known_line() -> Vec<Row> {
    let (markers, mut idles) = (known_markers(), scrambled_idles());
    assert_eq!(markers.len(), 3);
    let row = |index: usize| match index % MARKER_PERIOD {
        0 => markers[index / MARKER_PERIOD],
        _ => idles.next().unwrap(),
    };
    (0..=2 * MARKER_PERIOD).map(row).collect()
}

#[test]
fn the_model_sends_the_known_markers_and_parities() {
    let (mut sender, mut idles) = (Sender::new(MARKER_PERIOD), scrambled_idles());
    assert!(known_line().into_iter().all(|row| row == sender.send(|| idles.next().unwrap())));
}

#[test]
fn the_verilog_sends_the_known_markers_and_parities() {
    let mut rig = Rig::new(&both(MARKER_PERIOD)[0], Backend::Icarus);
    let mut idles = scrambled_idles().peekable();
    rig.reset();
    rig.idle();
    for (index, row) in known_line().into_iter().enumerate() {
        rig.feed(row_word(*idles.peek().unwrap()));
        idles.next_if(|_| rig.flag("in_ready"));
        assert!(rig.flag("out_valid") && row_of(rig.get("out_data")) == row, "row {index}");
    }
}

/// It locks at the second markers, and checks the parities of the third.
fn receives_the_known_line(mut rig: Rig) {
    let lead_in = scrambled_idles().take(700);
    let line = lead_in.chain(known_line()).chain(scrambled_idles().take(50));
    let (mut wires, mut received) = (Wires::new([2, 0, 3, 1], [1856, 0, 700, 65]), Vec::new());
    rig.reset();
    for row in line {
        rig.feed(row_word(wires.carry(row).map(block_in)));
        received.extend(rig.flag("out_valid").then(|| row_of(rig.get("out_data"))));
    }
    let second_period = scrambled_idles().skip(MARKER_PERIOD - 1).take(MARKER_PERIOD - 1);
    let expected = Vec::from_iter(second_period.chain(scrambled_idles().take(10)));
    assert!(received.starts_with(&expected));
    assert_eq!(rig.get("lane_map").index(), 0b01_11_00_10);
    assert!(!rig.flag("count_bip_errors"));
}

#[test]
fn the_receiver_takes_the_known_markers_and_parities() {
    receives_the_known_line(Rig::new(&both(MARKER_PERIOD)[1], Backend::Native));
}

#[test]
#[ignore = "slow"]
fn slow_the_verilog_takes_the_known_markers_and_parities() {
    receives_the_known_line(Rig::new(&both(MARKER_PERIOD)[1], Backend::Icarus));
}

#[test]
fn the_verilog_is_clean_and_follows_the_model() {
    for design in both(67) {
        lint(&design);
        assert_passes(&design, Backend::Icarus, 1);
    }
}

#[test]
fn the_standard_period_follows_the_model() {
    both(MARKER_PERIOD).iter().for_each(|design| assert_passes(design, Backend::Native, 1));
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn any_period_follows_the_model(period in prop_oneof![64..70usize, 70..600usize], seed: u64) {
        both(period).iter().for_each(|design| assert_passes(design, Backend::Native, seed));
    }
}
