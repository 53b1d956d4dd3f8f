use super::*;
use crate::hdl::Word;
use crate::model::mux::multiplexer::Multiplexer;
use crate::model::mux::tests::steady_line;
use crate::model::mux::{FRAME_BITS, ROW_BITS};
use crate::model::ternary::{Encoder, Table, Triplet};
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
fn uneven_synchronous_and_unscrambled_cores_match_their_models() {
    for (slots, is_synchronous, is_unscrambled, backend) in [
        ("2,1", false, false, Backend::Native),
        ("3,1", false, true, Backend::Native),
        ("4,2,1,1", false, false, Backend::Native),
        ("3,3", false, true, Backend::Native),
        ("2,9", false, false, Backend::Native),
        ("2,2", true, false, Backend::Native),
        ("1,3", true, true, Backend::Native),
    ] {
        let options = MuxOptions { is_synchronous, is_unscrambled, ..options(slots) };
        for design in [options.transmitter().unwrap(), options.receiver().unwrap()] {
            lint(&design);
            assert_passes(&design, backend, 1);
        }
    }
}

/// Tributary 0 sends ones and tributary 1 zeros, so the line shows whose each bit is.
#[test]
fn a_bare_synchronous_line_is_the_bits_of_the_tributaries_in_their_places() {
    let bare = MuxOptions { is_synchronous: true, is_unscrambled: true, ..options("3,1") };
    let mut rig = Rig::new(&bare.transmitter().unwrap(), Backend::Icarus);
    let mut nibbles = Vec::new();
    rig.reset();
    for clock in 0..100 * 24 {
        let clocks = clock / 4 % 2 + clock / 12 % 2 * 2;
        rig.set("in_valid", clock % 24 == 0).set("trib_in_clock", clocks as usize);
        rig.set("trib_in_data", 1usize).clock();
        if rig.flag("out_valid") {
            nibbles.push(Table::Classic.nibble(Triplet(rig.get("out_data").index() as u8)));
        }
    }
    assert_eq!(nibbles[10..], [Some(0b0111); 90]);
}

/// A steady nibble can look right at a false boundary, once the slip's own violations have passed.
#[test]
fn a_bare_receiver_does_not_stay_locked_on_steady_data_after_a_violation() {
    let bare = MuxOptions { is_synchronous: true, is_unscrambled: true, ..options("2,2") };
    let (mut rig, mut rng) = (Rig::new(&bare.receiver().unwrap(), Backend::Native), rng(3));
    let mut hidden_slips = 0;
    for nibble in 0..16 {
        let mut bits = Vec::from_iter(Word::random(4 * 200, &mut rng).bits());
        bits.extend((0..4 * 200).map(|bit| nibble >> (bit % 4) & 1 == 1));
        bits.extend(Word::random(4 * 300, &mut rng).bits());
        let symbols = bench::symbols_of(&bits, &mut Encoder::new(Table::Classic));
        let mut line = Vec::from_iter(symbols.bits());
        line.drain(6 * 220..6 * 220 + 2);
        rig.reset();
        let seen = Vec::from_iter(line.chunks_exact(6).map(|word| {
            for clock in 0..4 {
                let word = Word::from_bits(word.iter().copied());
                rig.set("in_valid", clock == 0).set("in_data", word).clock();
            }
            (rig.flag("locked"), rig.flag("word_locked"), rig.get("count_violations").index())
        }));
        let ((was_locked, _, before), (is_locked, _, after)) = (seen[219], seen[399]);
        assert!(was_locked && seen[698].0, "nibble {nibble}");
        if after > before && seen[219..400].iter().all(|&(_, is_aligned, _)| is_aligned) {
            assert!(!is_locked, "nibble {nibble}");
            hidden_slips += 1;
        }
    }
    assert!(hidden_slips > 0);
}

#[test]
fn synchronous_turns_that_do_not_fit_a_word_are_taken_in_lowest_terms() {
    for (given, taken) in [
        ("4,4", "1,1"),
        ("3,3", "1,1"),
        ("6,2", "3,1"),
        ("4,2,2", "2,1,1"),
        ("2,2,2,2", "1,1,1,1"),
        ("2,2", "2,2"),
    ] {
        let plan = MuxOptions { is_synchronous: true, ..options(given) }.checked().unwrap();
        assert_eq!(plan.slots.to_string(), taken);
        assert_eq!(options(given).checked().unwrap().slots.to_string(), given);
    }
}

/// With ones in the fast tributary and zero in its X channel, its F1 and X pass for the F1 and F2
/// of the slow one, a bit early.
#[test]
fn the_receiver_refuses_a_place_that_only_imitates_the_f_bits() {
    let options = MuxOptions { is_unscrambled: true, ..options("2,1") };
    let plan = options.checked().unwrap();
    let line = steady_line(&plan.slots, plan.format, [0b11, 0], 40 * plan.slots.frame_bits());
    let mut rig = Rig::new(&options.receiver().unwrap(), Backend::Native);
    for start in (0..plan.slots.frame_bits()).step_by(100) {
        let symbols = bench::symbols_of(&line[start..], &mut Encoder::new(Table::Classic));
        let mut bits = 0;
        rig.reset();
        for clock in 0..symbols.width() / 6 * 4 {
            let word = symbols.slice(clock / 4 * 6..clock / 4 * 6 + 6);
            rig.set("in_valid", clock % 4 == 0).set("in_data", word).clock();
            assert!(!rig.flag("out_valid") || rig.flag("out_data"), "from bit {start}");
            bits += usize::from(rig.flag("out_valid"));
        }
        assert!(bits > plan.slots.frame_bits(), "from bit {start}");
    }
}

#[test]
fn each_tributary_has_its_bits_of_the_word_and_the_frame_of_six_rows() {
    let (plan, mut rng) = (options("2,1,1").checked().unwrap(), rng(1));
    let mut multiplexer = Multiplexer::new(&plan.slots, plan.format);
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
    let mut multiplexer = Multiplexer::new(&plan.slots, plan.format);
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
