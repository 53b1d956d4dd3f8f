use super::bench::lanes_of;
use crate::hdl::Word;
use crate::model::code8b10b::{Character, Decoder};
use crate::model::pcs::{Deframer, Framer, Xgmii};
use crate::model::xaui::{self as model, ALIGN, LANE_BITS, SKIP};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes};

#[test]
fn the_verilog_matches_the_model() {
    assert_passes(&super::transmitter(), Backend::Native, 1);
    assert_passes(&super::transmitter(), Backend::Icarus, 2);
    (1..20).for_each(|seed| assert_passes(&super::receiver(), Backend::Verilator, seed));
}

#[test]
fn idle_columns_are_commas_and_skips_with_an_alignment_in_every_16_to_31() {
    let mut rig = Rig::new(&super::transmitter(), Backend::Native);
    rig.reset();
    let (mut decoders, mut columns) = ([Decoder::default(); 4], Vec::new());
    for _ in 0..1000 {
        rig.set("in_ctrl", 0xff).feed(Word::new(64, Xgmii::IDLE.data));
        for shift in [0, 10].into_iter().filter(|_| rig.flag("out_valid")) {
            let lanes = decoders.iter_mut().zip(lanes_of(rig.get("out_data")));
            let column = Vec::from_iter(
                lanes.map(|(decoder, lane)| decoder.decode((lane >> shift) as u16).unwrap()),
            );
            assert_eq!(column, [column[0]; 4]);
            columns.push(column[0]);
        }
    }
    let count = |kind| columns.iter().filter(|&&column| column == kind).count();
    assert!(count(SKIP) > 800 && count(Character::COMMA) > 800);
    assert_eq!(count(SKIP) + count(Character::COMMA) + count(ALIGN), columns.len());
    let mut gaps = Vec::from_iter(columns.split(|&column| column == ALIGN).skip(1).map(<[_]>::len));
    gaps.pop();
    assert!(
        gaps.iter().all(|gap| (16..31).contains(gap)) && gaps.iter().any(|&gap| gap != gaps[0]),
        "{gaps:?}"
    );
}

#[test]
fn no_single_wrong_bit_changes_a_frame_without_a_mark() {
    let mut rig = Rig::new(&super::receiver(), Backend::Verilator);
    rig.reset();
    let (mut sender, mut framer, mut deframer) =
        (model::Sender::new(), Framer::default(), Deframer::default());
    let (mut flagged, mut intact) = (0, 0);
    for (length, wrong_bit) in (8..16).flat_map(|length| (0..4 * 80).map(move |bit| (length, bit)))
    {
        // D21.5 leaves the disparity alone, so an error among them shows as late as it can.
        let mut words = framer.send(&vec![0xb5; length]);
        words.extend([Xgmii::IDLE; 80]);
        for (place, word) in words.into_iter().enumerate() {
            let mut bits = Word::from_lanes(LANE_BITS, sender.send(word));
            if place == wrong_bit / 80 {
                bits.set_bit(wrong_bit % 80, !bits.get_bit(wrong_bit % 80));
            }
            rig.feed(bits);
            let word = Xgmii {
                data: rig.get("out_data").field(0, 64),
                ctrl: rig.get("out_ctrl").index() as u8,
            };
            for arrival in if rig.flag("out_valid") { deframer.receive(word) } else { Vec::new() } {
                assert!(
                    arrival.flagged || arrival.sound_frame().is_some(),
                    "length {length}, bit {wrong_bit}"
                );
                *if arrival.flagged { &mut flagged } else { &mut intact } += 1;
            }
        }
    }
    assert!(flagged > 1500 && intact > 100, "{flagged}, {intact}");
}
