mod rates;
mod transceiver;
mod unscrambled;

use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::cores::Design;
use crate::hdl::Word;
use crate::model::pcs::lock::{BER_WINDOW, SLIP_WAIT};
use crate::model::pcs::tests::sample_frame;
use crate::model::pcs::{Block, Xgmii};
use crate::model::scrambler::Scrambler;
use crate::sim::Backend;
use crate::testing::{
    Rig, assert_passes, assert_passes_everywhere, cases, hex, lint, rng, vectors,
};

const IDLE: Block = Block::control(0x1e);

fn layer(line_width: usize) -> PcsOptions {
    PcsOptions::new(Width::Bits64, line_width).unwrap()
}

fn output(rig: &Rig) -> Option<Xgmii> {
    rig.flag("out_valid").then(|| Xgmii {
        data: rig.get("out_data").field(0, 64),
        ctrl: rig.get("out_ctrl").index() as u8,
    })
}

#[test]
fn the_verilog_matches_the_model() {
    let quads = PcsOptions::new(Width::Bits32, 32).unwrap();
    for design in [
        Width::Bits32.encoder(),
        Width::Bits64.decoder(),
        layer(66).transmitter(),
        quads.receiver(),
    ] {
        assert_passes_everywhere(&design);
    }
    for design in [
        Width::Bits64.encoder(),
        Width::Bits32.decoder(),
        quads.transmitter(),
        layer(66).receiver(),
    ] {
        lint(&design);
        assert_passes(&design, Backend::Icarus, 1);
    }
}

#[test]
fn the_verilog_sends_the_published_frame() {
    for &width in Width::ALL {
        let mut rig = Rig::new(&PcsOptions::new(width, 66).unwrap().transmitter(), Backend::Icarus);
        rig.reset();
        let words = sample_frame().into_iter().map(|(word, _)| word).chain([Xgmii::IDLE; 8]);
        let mut sent = Vec::new();
        for beat in words.flat_map(|word| width.beats(ports::INPUT, word)) {
            rig.set("in_ctrl", beat.find("in_ctrl").unwrap().clone()).feed(beat.data().clone());
            sent.extend(rig.flag("out_valid").then(|| ports::block_of(rig.get("out_data"))));
        }
        for (index, (line, (_, block))) in
            vectors("cl49_walker").iter().zip(sample_frame()).enumerate()
        {
            assert_eq!(sent[index], Block { payload: hex(&line[4]), ..block });
        }
    }
}

/// A locked receiver with no scrambler or gearbox.
fn locked_receiver() -> Rig {
    let mut rig = Rig::new(&layer(66).unscrambled().receiver(), Backend::Icarus);
    rig.reset();
    for block in 0..80 {
        rig.feed(IDLE.into());
        assert_eq!(rig.flag("locked"), block >= 64);
        assert!(block >= 64 || output(&rig).is_none_or(|word| word == Xgmii::LOCAL_FAULT));
    }
    rig
}

/// What comes out for these blocks, without the idles around them.
fn received(rig: &mut Rig, blocks: &[Block]) -> Vec<Xgmii> {
    let mut feed = |block: &Block| {
        rig.feed((*block).into());
        output(rig)
    };
    blocks
        .iter()
        .chain(&[IDLE; 10])
        .filter_map(&mut feed)
        .filter(|&word| word != Xgmii::IDLE)
        .collect()
}

#[test]
fn frames_that_others_spoil_come_through() {
    let mut rig = locked_receiver();
    let ordered_set_then_start = Xgmii { data: 0x5555_55fb_0100_009c, ctrl: 0x11 };
    let start = Xgmii { data: 0xd555_5555_5555_55fb, ctrl: 0x01 };
    let last_lane_terminate = Xgmii { data: 0xfd01_0203_0405_0607, ctrl: 0x80 };
    let data = Xgmii { data: 7, ctrl: 0 };
    let words =
        [ordered_set_then_start, data, last_lane_terminate, start, data, last_lane_terminate];
    assert_eq!(received(&mut rig, &words.map(Xgmii::encode)), words);

    let data_after_terminate = [start, last_lane_terminate, data].map(Xgmii::encode);
    assert_eq!(
        received(&mut rig, &data_after_terminate),
        [start, Xgmii::ERROR, data, Xgmii::ERROR]
    );
}

#[test]
fn with_the_cable_out_lock_falls_and_the_output_is_local_fault() {
    let mut rig = locked_receiver();
    let mut slips = Vec::new();
    for clock in 0..200 {
        rig.feed(Word::zero(66));
        assert!(clock < 40 || (!rig.flag("locked") && output(&rig) == Some(Xgmii::LOCAL_FAULT)));
        slips.push(rig.flag("slip"));
    }
    assert!(slips.contains(&true) && !slips.windows(2).any(|pair| pair == [true, true]));
}

#[test]
fn high_ber_rises_at_16_bad_headers_and_a_quiet_window_clears_it() {
    let mut rig = Rig::new(&layer(66).receiver(), Backend::Verilator);
    rig.reset();
    let mut scrambler = Scrambler::default();
    let mut run = |blocks: usize, bad: usize| {
        for index in 0..blocks {
            let block =
                if index % 50 == 0 && index / 50 < bad { Block { sync: 0, ..IDLE } } else { IDLE };
            rig.feed(layer(66).on_line(block, &mut scrambler));
        }
        assert!(rig.flag("locked"));
        assert_eq!(
            output(&rig),
            Some(if rig.flag("high_ber") { Xgmii::LOCAL_FAULT } else { Xgmii::IDLE })
        );
        rig.flag("high_ber")
    };
    assert!(!run(80, 0));
    assert!(!run(BER_WINDOW, 15));
    assert!(run(BER_WINDOW, 16));
    assert!(run(BER_WINDOW - 100, 15));
    assert!(!run(100, 0));
}

#[test]
fn the_receiver_locks_from_every_offset_and_again_after_a_slip() {
    let (mut scrambler, mut rng) = (Scrambler::default(), rng(9));
    let line = Word::concat(
        &(0..4000).map(|_| layer(32).on_line(IDLE, &mut scrambler)).collect::<Vec<_>>(),
    );
    let mut rig = Rig::new(&layer(32).receiver(), Backend::Verilator);
    for offset in 0..66 {
        rig.reset();
        let slip = rng.random_range(1..66);
        for start in [offset, offset + 32 * 3500 + slip] {
            (start..).step_by(32).take(3500).for_each(|low| rig.feed(line.slice(low..low + 32)));
            assert!(rig.flag("locked") && !rig.flag("high_ber"), "offset {offset}, slip {slip}");
            let after = (0..10).filter_map(|_| {
                rig.idle();
                output(&rig)
            });
            assert_eq!(after.last(), Some(Xgmii::IDLE));
        }
    }
}

proptest! {
    #![proptest_config(cases(10))]

    #[test]
    fn any_layer_matches_the_model(
        width in prop::sample::select(Width::ALL), line_width in 1..=66usize, scrambles: bool, seed: u64,
        reverses_bits: bool, has_signal_ok: bool, slip_wait in 1..=20usize,
    ) {
        let options = PcsOptions { width, line_width, scrambles, reverses_bits, has_signal_ok, slip_wait: SLIP_WAIT };
        let options = options.with_slip_wait(slip_wait).unwrap_or(options);
        for design in [options.transmitter(), options.receiver()] {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
