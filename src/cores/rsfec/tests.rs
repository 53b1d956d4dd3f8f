use proptest::prelude::*;

use super::receiver_bench::FarEnd;
use super::ser_monitor::SerMonitor;
use super::{RsFecOptions, RsFecStandard};
use crate::cores::pcs::ports::block_of;
use crate::cores::{Design, Phases};
use crate::hdl::Word;
use crate::model::fec::{Code, Mask};
use crate::model::pcs::Block;
use crate::model::rsfec::{FRAME_BITS, MESSAGE_BITS, SymbolErrorRate, code};
use crate::sim::Backend;
use crate::testing::{
    Rig, assert_passes, bare, cases, hex, line_bits, lint, rng, sent_bits, vectors,
};
use RsFecStandard::{Clause108, Fc32};

fn options(standard: RsFecStandard, lanes: usize, line_width: usize) -> RsFecOptions {
    RsFecOptions {
        lanes,
        line_width: Some(line_width),
        marker_period: (standard == Clause108).then_some(2),
        ..RsFecOptions::new(standard)
    }
}

fn blocks_of(name: &str) -> Vec<Block> {
    let block = |line: &Vec<String>| Block {
        sync: sent_bits(&line[0]) as u8,
        payload: hex(&line[1]).reverse_bits(),
    };
    vectors(name).iter().map(block).collect()
}

/// Those of the known codewords, whose groups have every pattern of data and control.
fn known_blocks() -> Vec<Block> {
    blocks_of("mixed_66b").split_off(1)
}

fn known_line(name: &str) -> Vec<bool> {
    vectors(name).iter().flat_map(|line| line_bits(&line[0])).collect()
}

/// The line that a transmitter makes of these blocks. It fails on a gap before the last block is taken.
fn sent(options: RsFecOptions, backend: Backend, blocks: &[Block]) -> Vec<bool> {
    let design = options.transmitter().unwrap();
    let has_ready = design.ports.iter().any(|port| port.name == "in_ready");
    let (mut rig, mut line) = (Rig::new(&design, backend), Vec::new());
    let mut clock = |beat: Option<&[Block]>| {
        match beat {
            Some(beat) => rig.feed(Word::concat(&Vec::from_iter(beat.iter().map(|&it| it.into())))),
            None if line.is_empty() => rig.reset(),
            None => rig.idle(),
        }
        if beat.is_none() && line.is_empty() {
            return true;
        }
        let has_word = rig.flag("out_valid");
        assert!(
            has_word || line.is_empty() || beat.is_none(),
            "{} leaves a gap",
            design.arguments()
        );
        if has_word {
            line.extend(rig.get("out_data").bits());
        }
        !has_ready || rig.flag("in_ready")
    };
    clock(None);
    blocks.chunks(options.lanes).for_each(|beat| while !clock(Some(beat)) {});
    (0..100).for_each(|_| _ = clock(None));
    line
}

struct Listener {
    rig: Rig,
    line_width: usize,
}

impl Listener {
    fn new(options: RsFecOptions, backend: Backend) -> Self {
        let mut rig = Rig::new(&options.receiver().unwrap(), backend);
        rig.reset();
        Self { rig, line_width: options.line_width.unwrap() }
    }

    /// The blocks that come of a stretch of line, which is a whole number of words.
    fn hear(&mut self, line: &[bool]) -> Vec<Block> {
        let (mut words, mut blocks) = (line.chunks(self.line_width), Vec::new());
        for _ in 0..words.len() + 3 * FRAME_BITS / self.line_width + 50 {
            match words.next() {
                Some(word) => self.rig.feed(Word::from_bits(word.iter().copied())),
                None => self.rig.idle(),
            }
            if self.rig.flag("out_valid") {
                assert!(self.rig.flag("locked"));
                let data = self.rig.get("out_data");
                blocks.extend(
                    (0..data.width()).step_by(66).map(|low| block_of(&data.slice(low..low + 66))),
                );
            }
        }
        blocks
    }

    fn counts(&self) -> [usize; 3] {
        ["count_corrected", "count_corrected_symbols", "count_uncorrectable"]
            .map(|port| self.rig.get(port).index())
    }
}

fn with_wrong_symbols(codeword: &[bool], count: usize) -> Vec<bool> {
    let mut codeword = codeword.to_vec();
    (0..count).for_each(|number| codeword[661 * number + 30] ^= true);
    codeword
}

#[test]
fn the_verilog_sends_the_known_codewords() {
    let blocks = known_blocks();
    let (marked, plain) = (known_line("cl108_marker"), known_line("cl108_plain"));
    assert_eq!(known_line("fc32_pn5280"), Mask::Pn.bits(FRAME_BITS));
    for (lanes, width) in [(1, 32), (1, 66), (4, 160), (4, 264)] {
        let line = sent(
            options(Clause108, lanes, width),
            Backend::Icarus,
            &[&blocks[..76], &blocks].concat().repeat(2),
        );
        assert!(line.starts_with(&[&marked[..], &plain].concat().repeat(2)), "cl108, {width}");
        let line = sent(options(Fc32, lanes, width), Backend::Icarus, &blocks.repeat(2));
        assert!(line == known_line("fc32_codeword").repeat(2), "fc32, {width}");
    }
}

#[test]
fn the_verilog_sends_the_parity_of_annex_91a() {
    let (blocks, parity) = (blocks_of("cl91_rebuilt_in_66b"), vectors("cl91_annex91a_parity"));
    let line =
        sent(options(Clause108, 2, 120), Backend::Icarus, &[&blocks[..76], &blocks].concat());
    let (message, rest) = line[FRAME_BITS..].split_at(MESSAGE_BITS);
    assert!(rest.starts_with(&line_bits(&parity[0][0])));
    let longer: Code = "rs544".parse().unwrap();
    let codeword = longer.to_bits(&longer.encode(&longer.to_symbols(message)));
    assert!(codeword[MESSAGE_BITS..] == line_bits(&parity[1][0]));
}

/// The known blocks do not go on from their own last, so a codeword's first group is left out.
#[test]
fn the_verilog_receives_the_known_codewords_and_corrects_or_marks_them() {
    let (blocks, plain) = (known_blocks(), known_line("cl108_plain"));
    let mut listener = Listener::new(options(Clause108, 4, 160), Backend::Icarus);
    let marked = known_line("cl108_marker");
    assert_eq!(listener.hear(&[&plain[..], &plain, &marked, &plain].concat()), []);
    let got = listener.hear(&[with_wrong_symbols(&marked, 7), plain].concat());
    assert_eq!((got[4..76].to_vec(), &got[80..]), (blocks[4..76].to_vec(), &blocks[4..]));
    assert_eq!(listener.counts(), [1, 7, 0]);

    let (mut listener, masked) =
        (Listener::new(options(Fc32, 1, 66), Backend::Icarus), known_line("fc32_codeword"));
    let got = listener.hear(&[masked.repeat(3), with_wrong_symbols(&masked, 8)].concat());
    assert_eq!(got[4..80], blocks[4..]);
    let spoilt = Vec::from_iter((4..80).filter(|&place| got[80 + place].sync == 0b11));
    assert_eq!(
        (spoilt, listener.counts()),
        (vec![4, 8, 16, 24, 32, 40, 48, 56, 64, 72, 79], [0, 0, 1])
    );
}

#[test]
fn no_line_has_a_gap_and_blocks_cross_at_any_width() {
    for lanes in [1, 2, 4] {
        for width in [16, 31, 64 * lanes, 66 * lanes - 1, 66 * lanes, 55 * lanes] {
            let options = options(RsFecStandard::ALL[width % 2], lanes, width);
            let (mut far_end, mut rng) =
                (FarEnd::new(options.checked().unwrap().framing, 0), rng(1));
            let (line, blocks): (Vec<_>, Vec<_>) =
                (0..40).map(|_| far_end.codeword(0, &mut rng)).unzip();
            let (line, got) = (line.concat(), sent(options, Backend::Native, &blocks.concat()));
            assert!(got.starts_with(&line[..line.len() - width]), "{lanes} lanes, {width} bits");
        }
    }
}

#[test]
fn the_real_period_carries_81916_blocks() {
    let options = RsFecOptions { marker_period: None, ..options(Clause108, 1, 20) };
    let (mut far_end, mut rng) = (FarEnd::new(options.checked().unwrap().framing, 0), rng(2));
    let blocks = Vec::from_iter((0..3 * 1024 + 1).flat_map(|_| far_end.codeword(0, &mut rng).1));
    let line = sent(options, Backend::Verilator, &blocks);
    let marker = &known_line("cl108_marker")[..257];
    let opens_with_marker = |&codeword: &usize| line[codeword * FRAME_BITS..].starts_with(marker);
    assert_eq!(Vec::from_iter((0..=3 * 1024).filter(opens_with_marker)), [0, 1024, 2048, 3072]);
    // It misses the first marker, and locks at the third.
    let got = Listener::new(options, Backend::Verilator).hear(&line[77..]);
    assert!(got[..81_916] == blocks[2 * 81_916..3 * 81_916]);
}

#[test]
fn markers_lock_and_unlock_by_their_twelve_nibbles_alone() {
    let options = RsFecOptions { marker_period: Some(1), ..options(Clause108, 2, 80) };
    let (mut listener, code) = (Listener::new(options, Backend::Native), code());
    let mut is_locked_after = |wrong_bits: &[usize]| {
        let mut message = known_line("cl108_marker")[..MESSAGE_BITS].to_vec();
        wrong_bits.iter().for_each(|&bit| message[bit] ^= true);
        listener.hear(&code.to_bits(&code.encode(&code.to_symbols(&message))));
        listener.rig.flag("locked")
    };
    let vendors_own = Vec::from_iter((24..32).chain(56..257));
    let (three, four) = ([0, 1, 23, 55], [3, 20, 32, 52]);
    assert!(!is_locked_after(&[]) && !is_locked_after(&[]), "these only give the boundary");
    let story: [(&[usize], bool); 8] = [
        (&[], false),
        (&four, false),
        (&three, false),
        (&vendors_own, true),
        (&three, true),
        (&four, false),
        (&[], false),
        (&[], true),
    ];
    assert_eq!(story.map(|(wrong_bits, _)| is_locked_after(wrong_bits)), story.map(|step| step.1));
    let mut lost = known_line("cl108_marker");
    lost[..100].iter_mut().for_each(|bit| *bit ^= true);
    assert_eq!(listener.hear(&lost).len(), 76, "a marker may be lost with its codeword");
}

#[test]
fn an_unknown_type_spoils_its_block_and_a_bad_header_its_group() {
    let options = options(Fc32, 4, 160);
    let mut blocks = vec![Block::data(0); 4 * 80];
    // After a payload of zeros the scrambler adds nothing to a type.
    (blocks[241], blocks[246].sync) = (Block::control(0x10), 0b00);
    let got =
        Listener::new(options, Backend::Native).hear(&sent(options, Backend::Native, &blocks));
    let headers = Vec::from_iter(got[80..88].iter().map(|block| block.sync));
    assert_eq!(headers, [0b10, 0b11, 0b10, 0b10, 0b00, 0b11, 0b00, 0b11]);
}

/// The words wait in a queue, so the next codeword is early enough to be missed.
#[test]
fn a_marker_in_the_first_codeword_after_the_search_counts() {
    let options =
        RsFecOptions { marker_period: Some(1), corrects: false, ..options(Clause108, 4, 264) };
    let got = Listener::new(options, Backend::Native).hear(&known_line("cl108_marker").repeat(5));
    assert_eq!(got.len(), 2 * 76);
}

#[test]
fn two_good_codewords_lock_fc32_and_three_bad_ones_unlock_it() {
    let good = known_line("fc32_codeword");
    for (corrects, errors) in [(true, 8), (false, 1)] {
        let mut listener =
            Listener::new(RsFecOptions { corrects, ..options(Fc32, 1, 40) }, Backend::Native);
        let bad = with_wrong_symbols(&good, errors);
        let locks = [&good, &good, &bad, &bad, &good, &bad, &bad, &bad].map(|codeword| {
            listener.hear(codeword);
            listener.rig.flag("locked")
        });
        assert_eq!(locks, [false, true, true, true, true, true, true, false]);
        assert_eq!(listener.counts(), [0, 0, 5]);
    }
}

#[test]
fn without_marking_the_418th_symbol_error_spoils_every_header() {
    let options =
        RsFecOptions { marks: false, marker_period: Some(1), ..options(Clause108, 1, 60) };
    let (mut listener, good) =
        (Listener::new(options, Backend::Native), known_line("cl108_marker"));
    listener.hear(&good.repeat(4));
    let mut spoilt = |line: &[bool]| {
        let blocks = listener.hear(line);
        (
            blocks
                .chunks(76)
                .flat_map(|blocks| &blocks[4..])
                .filter(|block| block.sync == 0b11)
                .count(),
            listener.rig.flag("hi_ser"),
        )
    };
    assert_eq!(spoilt(&with_wrong_symbols(&good, 3).repeat(139)), (0, false));
    assert_eq!(spoilt(&[with_wrong_symbols(&good, 1), good].concat()), (2 * 72, true));
}

#[test]
fn hi_ser_counts_in_windows_of_8192_codewords_and_lasts_67_ms() {
    let (mut rig, mut model) =
        (Rig::new(&bare(|| SerMonitor::new(3)), Backend::Native), SymbolErrorRate::default());
    rig.reset();
    // 417 errors at the end of one window and 417 at the start of the next; then one more.
    let errors_in = |codeword: usize| {
        usize::from((8192 - 417..8192 + 417).contains(&codeword) || codeword == 10_000)
    };
    let high = Vec::from_iter((0..350_000).filter(|&codeword| {
        rig.feed(errors_in(codeword).into());
        (0..2).for_each(|_| rig.idle());
        assert_eq!(rig.flag("hi_ser"), model.is_high_after(errors_in(codeword)));
        rig.flag("hi_ser")
    }));
    assert_eq!(high[0], 10_000);
    assert_eq!((high.len() as f64 * 5280.0 / 25.78125e6).round(), 67.0);
}

#[test]
fn the_open_parameters_of_fc32_change_the_line_as_they_say() {
    let plain = known_line("cl108_plain");
    let mask_of = |state: &str| {
        let options = RsFecOptions {
            mixes_headers: true,
            mask_state: Some(state.parse().unwrap()),
            ..options(Fc32, 1, 66)
        };
        let line = sent(options, Backend::Native, &known_blocks());
        Vec::from_iter(line.iter().zip(&plain).map(|(sent, plain)| sent != plain))
    };
    assert!(mask_of("0x2AA_AAAA_AAAA_AAAA") == known_line("fc32_pn5280"));
    let mask = mask_of("0x1");
    assert_eq!(Vec::from_iter((0..80).filter(|&bit| mask[bit])), [38, 57, 77]);
}

fn both(options: RsFecOptions) -> [Design; 2] {
    [options.transmitter().unwrap(), options.receiver().unwrap()]
}

#[test]
fn the_widest_and_the_default_lines_match_the_model() {
    for (standard, lanes) in [(Fc32, 4), (Clause108, 2)] {
        for design in both(options(standard, lanes, 66 * lanes)) {
            lint(&design);
            assert_passes(&design, Backend::Native, 1);
        }
    }
}

prop_compose! {
    fn any_options()(
        standard in prop::sample::select(RsFecStandard::ALL), lanes in prop::sample::select(&[1, 2, 4][..]),
        width: prop::sample::Index, period in 1..=5usize, phases in 1..=3usize, bypass in 0..3, is_open: bool,
    ) -> RsFecOptions {
        let is_open = is_open && standard == Fc32;
        RsFecOptions {
            marker_period: (standard == Clause108).then_some(period),
            phases: Phases::Count(phases),
            marks: bypass != 1,
            corrects: bypass != 2,
            mixes_headers: is_open,
            mask_state: is_open.then(|| "0x123456789abcdef".parse().unwrap()),
            ..options(standard, lanes, 16 + width.index(66 * lanes - 15))
        }
    }
}

proptest! {
    #![proptest_config(cases(8))]

    #[test]
    fn any_sublayer_matches_the_model(options in any_options(), seed: u64) {
        for design in both(options) {
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
