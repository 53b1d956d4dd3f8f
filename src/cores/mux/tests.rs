use super::*;
use crate::model::mux::multiplexer::Multiplexer;
use crate::model::mux::{FRAME_BITS, ROW_BITS};
use crate::model::ternary::{Encoder, Table};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, lint, rng};

fn options(slots: &str) -> MuxOptions {
    MuxOptions { slots: slots.parse().unwrap(), ..MuxOptions::default() }
}

#[test]
fn the_cores_match_their_models() {
    for (slots, table, backend) in [
        ("2,2", Table::Classic, Backend::Verilator),
        ("1,2,1", Table::Mms43, Backend::Native),
        ("1,1,1", Table::Classic, Backend::Native),
    ] {
        let options = MuxOptions { table, ..options(slots) };
        for design in [options.transmitter().unwrap(), options.receiver().unwrap()] {
            lint(&design);
            assert_passes(&design, backend, 1);
        }
    }
}

#[test]
fn each_tributary_has_its_bits_of_the_word_and_the_frame_of_six_rows() {
    let (plan, mut rng) = (options("2,1,1").checked().unwrap(), rng(1));
    let mut multiplexer = Multiplexer::new(&plan.slots);
    let line = Vec::from_iter((0..40).flat_map(|_| plan.frame_of(&mut multiplexer, &mut rng)));
    for places in [0..2, 2..3, 3..4] {
        let own = Vec::from_iter(
            [false; 10].iter().chain(line.chunks(4).flat_map(|word| &word[places.clone()])),
        );
        let plain = Vec::from_iter(own.windows(11).map(|bits| bits[10] ^ bits[3] ^ bits[0]));
        let mut stuffed = 0;
        for frame in plain.chunks(282) {
            let [f1, d1, f2, d2, _, d3] = std::array::from_fn(|row| frame[47 * row]);
            assert!(f1 && !f2 && d1 == d2 && d2 == d3);
            stuffed += usize::from(d1);
        }
        assert!(stuffed > 0 && stuffed < plain.len() / 282);
    }
}

#[test]
fn one_wrong_control_bit_causes_no_slip_and_two_do() {
    let (plan, mut rng) = (options("2,2").checked().unwrap(), rng(2));
    let mut multiplexer = Multiplexer::new(&plan.slots);
    let line = Vec::from_iter((0..60).flat_map(|_| plan.frame_of(&mut multiplexer, &mut rng)));
    let mut rig = Rig::new(&options("2,2").receiver().unwrap(), Backend::Verilator);
    let mut bits_with_wrong = |frame: usize, rows: &[usize]| {
        let mut line = line.clone();
        for place in rows.iter().map(|row| frame * FRAME_BITS + row * ROW_BITS) {
            line[place / 2 * 4 + place % 2] ^= true;
        }
        let (symbols, mut bits) = (bench::symbols_of(&line, &mut Encoder::new(Table::Classic)), 0);
        rig.reset();
        for clock in 0..symbols.width() / 6 * 4 {
            rig.set("in_valid", clock % 4 == 0)
                .set("in_data", symbols.slice(clock / 4 * 6..clock / 4 * 6 + 6))
                .clock();
            bits += rig.get("out_tributary").index() as i64 & 1;
        }
        bits
    };
    let clean = bits_with_wrong(0, &[]);
    for frame in 50..55 {
        for row in [1, 3, 5] {
            assert_eq!(bits_with_wrong(frame, &[row]), clean, "frame {frame}, row {row}");
        }
        assert_eq!((bits_with_wrong(frame, &[1, 5]) - clean).abs(), 1);
    }
}
