use proptest::prelude::*;

use super::tables::BLOCK_TYPES;
use super::*;
use crate::testing::{cases, hex, vectors};

pub fn sample_frame() -> Vec<(Xgmii, Block)> {
    let row = |line: &Vec<String>| {
        let sync = if line[2] == "01" { Block::DATA } else { Block::CONTROL };
        (
            Xgmii { ctrl: hex(&line[0]) as u8, data: hex(&line[1]) },
            Block { sync, payload: hex(&line[3]) },
        )
    };
    vectors("cl49_walker").iter().map(row).collect()
}

#[test]
fn the_published_frame_encodes_and_decodes() {
    for (characters, block) in sample_frame() {
        assert_eq!(characters.encode(), block);
        assert_eq!(block.decode(), characters);
    }
}

#[test]
fn framing_reproduces_the_published_frame_and_its_check_sequence() {
    let words: Vec<_> = sample_frame().into_iter().map(|(characters, _)| characters).collect();
    let mut deframer = Deframer::default();
    let arrivals: Vec<_> = words.iter().flat_map(|&word| deframer.receive(word)).collect();
    let frame = arrivals[0].sound_frame().unwrap();
    assert_eq!(frame.len(), 60);
    assert_eq!(Framer::default().send(frame), words[1..]);
}

#[test]
fn every_block_type_fills_its_payload() {
    for block_type in &BLOCK_TYPES {
        assert_eq!(block_type.fields.iter().map(|field| field.width()).sum::<usize>(), 56);
    }
}

#[test]
fn type_66_keeps_its_control_mask() {
    let characters = Xgmii { data: 0x5555_55fb_0100_009c, ctrl: 0x11 };
    assert_eq!(characters.encode(), Block::control(0x5555_5500_0100_0066));
    assert_eq!(characters.encode().decode(), characters);
}

#[test]
fn what_has_no_code_becomes_an_error() {
    assert_eq!(Xgmii::ERROR.encode(), Block::ERROR);
    let start_in_lane_2 = Xgmii { data: 0x5555_5555_55fb_0707, ctrl: 0x07 };
    assert_eq!(start_in_lane_2.encode(), Block::ERROR);
    assert_eq!(Xgmii { data: 0x0707_0707_0707_0708, ctrl: 0xff }.encode(), Block::ERROR);
    for bad in [Block { sync: 0, payload: 0x1e }, Block::control(0x1f), Block::control(0x011e)] {
        assert_eq!(bad.decode(), Xgmii::ERROR);
    }
}

proptest! {
    #![proptest_config(cases(64))]

    #[test]
    fn frames_survive_coding(
        frames in prop::collection::vec(prop::collection::vec(any::<u8>(), 60..200), 1..8),
    ) {
        let (mut framer, mut deframer) = (Framer::default(), Deframer::default());
        let words = frames.iter().flat_map(|frame| framer.send(frame));
        let arrivals = words.flat_map(|word| deframer.receive(word.encode().decode()));
        let received: Vec<_> = arrivals.map(|got| got.sound_frame().unwrap().to_vec()).collect();
        prop_assert_eq!(received, frames);
    }
}
