//! What the links really move in a clock, measured on their Verilog.

use super::*;
use crate::cores::MuxOptions;
use crate::cores::common::traffic::framed_characters;
use crate::links::fec::sender::FecLinkSender;
use crate::model::bit_queue::BitQueue;
use crate::model::code8b10b::{Character, IdleMender};
use crate::testing::{bare, rng};

/// A code, P, N, and the bits of a binary line.
type Sizes = (&'static str, usize, usize, usize);

fn sized((code, parallel, blocks, line_width): Sizes) -> FecLinkOptions {
    FecLinkOptions { line_width: Some(line_width), ..fec(code, parallel, blocks) }
}

/// Runs a sender whose client always has a word. Its line must hold the model's bits, and be busy
/// in every clock unless it is the client that is.
fn assert_fills_the_line(options: &FecLinkOptions) {
    let (link, design) = (options.checked().unwrap(), options.link().unwrap().into_design());
    let LinkModel::Transparent(mut model) = link.model() else { unreachable!() };
    let line = link.line();
    let symbols = link.line_width / line.symbol_bits();
    let keeps_up = symbols as f64 * line.efficiency < 64.000_001;
    let clocks = 150 + (5.0 * line.frame * line.efficiency / design.sheet.bits_per_clock) as usize;
    let sender = bare(move || FecLinkSender::new(&link));
    let mut rig = Rig::new(&sender, Backend::Icarus);
    rig.reset();
    let mut words = framed_characters(clocks, 0.0, &mut rng(1)).into_iter().peekable();
    let (mut expected, mut sent) = (BitQueue::default(), Vec::new());
    for clock in 0..clocks {
        let word = *words.peek().unwrap();
        rig.set("in_ctrl", usize::from(word.ctrl)).feed(Word::new(64, word.data));
        if rig.flag("in_ready") {
            model(words.next().unwrap().into(), &mut expected);
        }
        if rig.flag("out_valid") {
            sent.extend(rig.get("out_data").bits());
        }
        let is_busy =
            if keeps_up { rig.flag("out_valid") || sent.is_empty() } else { rig.flag("in_ready") };
        assert!(is_busy, "{} at clock {clock}", design.arguments());
    }
    assert!(sent.len() as f64 > 3.0 * line.frame, "{}", design.arguments());
    assert!(Vec::from(expected).starts_with(&sent), "{}", design.arguments());
}

#[test]
fn a_sender_leaves_no_gap_unless_its_client_is_too_slow() {
    for sizes in [
        ("rs528", 6, 8, 60),
        ("rs544", 4, 32, 40),
        ("rs255", 5, 7, 20),
        ("rs528", 8, 8, 64),
        // The client is needed in every clock.
        ("rs528", 8, 8, 66),
        ("bch:n=1040,t=1", 65, 16, 65),
        // Half of the codeword is padding.
        ("rs255", 15, 16, 120),
        // The groups fill whole words; one word; one word that is the whole codeword.
        ("bch:n=430,t=2", 86, 2, 71),
        ("rs:n=36,k=32,m=8", 18, 2, 143),
        ("rs:n=20,k=18,m=8", 20, 2, 80),
        // The widest line that needs no buffer.
        ("rs:n=60,k=54,m=8", 15, 3, 60),
        ("rs528", 8, 8, 80),
        ("rs255", 51, 16, 408),
        ("rs:n=20,k=18,m=8", 20, 2, 160),
    ] {
        assert_fills_the_line(&sized(sizes));
    }
    assert_fills_the_line(&FecLinkOptions { line: LineCode::Ternary, ..fec("rs255", 15, 7) });
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn any_sender_leaves_no_gap_unless_its_client_is_too_slow(
        (code, length) in prop::sample::select(&[
            ("rs:n=60,k=56,m=8", 60), ("rs:n=120,k=118,m=7", 120), ("rs:n=180,k=178,m=10", 180), ("bch:n=840,t=1", 840),
        ][..]),
        picks: [prop::sample::Index; 2],
        blocks in 2..=6usize,
        is_tight: bool,
    ) {
        let word_bits = |parallel| fec(code, parallel, blocks).checked().map(|link| link.codec.word_bits());
        let divisors = (1..=length).filter(|&parallel| word_bits(parallel).is_ok_and(|bits| (48..=300).contains(&bits)));
        let parallel = *picks[0].get(&Vec::from_iter(divisors));
        let link = fec(code, parallel, blocks).checked().unwrap();
        let widest = link.codec.word_bits();
        let tight = widest.min((64.0 / link.line().efficiency) as usize);
        let line_width = if is_tight { tight } else { 32 + picks[1].index(widest - 31) };
        assert_fills_the_line(&sized((code, parallel, blocks, line_width)));
    }
}

/// A link whose client always offers idles.
struct Idling {
    rig: Rig,
    kind: &'static str,
    encoder: IdleMender,
    clocks: usize,
    line: Option<Word>,
}

impl Idling {
    fn new(design: &Design, rig: Rig) -> Self {
        let (kind, encoder) = (design.sheet.kind, IdleMender::default());
        let mut idling = Self { rig, kind, encoder, clocks: 0, line: None };
        idling.rig.reset();
        idling
    }

    /// One clock with this on the receiver's line. Tells whether a word came out.
    fn clock(&mut self, line: Option<Word>) -> bool {
        self.rig.set("line_in_valid", line.is_some()).set("line_in_data", line.unwrap_or_default());
        let word = match self.kind {
            "pon" => {
                let character = [Character::COMMA, Character::IDLE_END][self.clocks % 2];
                self.encoder.encode(character).into()
            }
            // Dead lanes, which the bridge sends on as local fault.
            "xaui" => 0,
            _ => {
                self.rig.set("in_ctrl", 0xff);
                Xgmii::IDLE.data
            }
        };
        self.rig.feed(Word::new(64, word));
        self.clocks += 1;
        self.line = self.rig.flag("line_out_valid").then(|| self.rig.get("line_out_data").clone());
        self.rig.flag("out_valid")
    }

    fn clock_looped(&mut self) -> bool {
        self.clock(self.line.clone())
    }

    fn shows(&self, word: Xgmii) -> bool {
        let port = |name| self.rig.get(name).field(0, 64);
        (port("out_data"), port("out_ctrl")) == (word.data, word.ctrl.into())
    }
}

fn rated_links() -> Vec<(Design, Rig, usize)> {
    let pcs = |line_width| PcsOptions::new(Width::Bits64, line_width).unwrap();
    let small = |parallel, line_width| sized(("rs:n=60,k=56,m=8", parallel, 3, line_width));
    let ternary = FecLinkOptions { line: LineCode::Ternary, ..small(6, 48) };
    // With each, a number of words after which its pattern of gaps repeats.
    let links = [
        (baser(32), 64),
        (baser(64), 64),
        (baser(66), 64),
        (pcs(64).xaui_link(), 64),
        (pon(), 204),
        (small(4, 20).link().unwrap(), 36),
        (ternary.link().unwrap(), 36),
        (small(10, 80).link().unwrap(), 240),
        (small(30, 240).link().unwrap(), 240),
        (sized(("rs528", 8, 8, 66)).link().unwrap(), 1600),
    ];
    let with_rig = |(link, words): (Link, usize)| {
        let rig = match words {
            1000.. => Rig::new(&link.design, Backend::Native),
            _ => Rig::new(&link.design, Backend::Icarus),
        };
        (link.design, rig, words)
    };
    links.into_iter().map(with_rig).collect()
}

#[test]
fn every_link_carries_its_stated_bits_a_clock_and_keeps_that_rate_without_lock() {
    for (design, rig, words) in rated_links() {
        let (name, mut link) = (design.arguments(), Idling::new(&design, rig));
        let (word_bits, stated) =
            (if link.kind == "pon" { 8.0 } else { 64.0 }, design.sheet.bits_per_clock);
        let is_xgmii = ["baser", "fec"].contains(&link.kind);
        let is_up =
            |link: &Idling| link.rig.flag("locked") && (!is_xgmii || link.shows(Xgmii::IDLE));
        while !(link.clock_looped() && is_up(&link)) {
            assert!(link.clocks < 20_000, "{name}");
        }
        let (start, mut line_words) = (link.clocks, 0);
        for _ in 0..words {
            while !link.clock_looped() {
                line_words += usize::from(link.line.is_some());
                assert!(link.clocks < start + 20 * words, "{name}");
            }
            line_words += usize::from(link.line.is_some());
            assert!(is_up(&link), "{name} at clock {}", link.clocks);
        }
        let clocks = link.clocks - start;
        assert!(
            (clocks as f64 - words as f64 * word_bits / stated).abs() < 1.1,
            "{name}: {clocks}"
        );
        assert!(line_words == clocks || stated == 64.0, "{name}: {line_words} of {clocks}");

        // The same number of line words, now dead and with gaps, must give as many client words.
        link.rig.reset();
        let mut faults = 0usize;
        for clock in 0..3 * line_words + 50 {
            let has_word = clock < 3 * line_words && clock % 3 == 0;
            if link.clock(has_word.then(Word::default)) {
                assert!(!is_xgmii || link.shows(Xgmii::LOCAL_FAULT), "{name}");
                faults += 1;
            }
            assert!(!link.rig.flag("locked"), "{name}");
        }
        assert!(faults.abs_diff(words) <= 4, "{name}: {faults} words for {words}");
    }
}

#[test]
fn mux_carries_its_stated_bits_a_clock() {
    const FRAMES: u64 = 200;
    let options = MuxOptions { clocks_per_symbol: Some(4), ..MuxOptions::default() };
    let (link, plan) = (options.link().unwrap(), options.checked().unwrap());
    let settings = Settings { backend: Backend::Verilator, ..Settings::default() };
    let carried = |frames| {
        let report = carry(&link, &Traffic { frames, ..Traffic::default() }, &settings).unwrap();
        let bits: u64 = report.mux.unwrap().tributaries.iter().map(|counts| counts.bits).sum();
        (bits as f64, report.cycles as f64)
    };
    let [short, long] = [FRAMES, 2 * FRAMES].map(carried);
    assert!(long.1 - short.1 >= (FRAMES as usize * plan.slots.frame_bits()) as f64);
    let measured = (long.0 - short.0) / (long.1 - short.1);
    assert!((measured - link.design.sheet.bits_per_clock).abs() < 0.001, "{measured}");
}

#[test]
fn a_line_that_is_too_wide_for_the_default_word_gets_the_narrowest_that_serves() {
    let options = |line, line_width| {
        let mut options = FecLinkOptions { line, line_width, ..fec("rs528", 1, 8) };
        options.fec.parallel = None;
        options
    };
    let parallel = |options: FecLinkOptions| options.checked().unwrap().codec.parallel;
    for (line, line_width, expected) in [
        (LineCode::Nrz, None, 6),
        (LineCode::Nrz, Some(1), 6),
        (LineCode::Nrz, Some(60), 6),
        (LineCode::Nrz, Some(64), 8),
        (LineCode::Nrz, Some(66), 8),
        (LineCode::Nrz, Some(81), 11),
        (LineCode::Ternary, Some(90), 6),
        (LineCode::Ternary, Some(96), 8),
    ] {
        assert_eq!(parallel(options(line, line_width)), expected, "{line} {line_width:?}");
    }
    // A prime length has no divisor between 1, which makes no 4B3T word, and itself.
    let mut prime = FecLinkOptions { line: LineCode::Ternary, ..fec("bch:n=257,t=2", 1, 2) };
    prime.fec.parallel = None;
    assert_eq!(parallel(prime), 257);
    for fit in [Fit::Narrowest, Fit::Exactly(20), Fit::AtMost(40)] {
        assert_eq!(parallel(options(LineCode::Nrz, Some(66)).fitted(fit)), 8);
        assert_eq!(parallel(options(LineCode::Ternary, Some(96)).fitted(fit)), 8);
    }
    assert_eq!(parallel(options(LineCode::Nrz, None).fitted(Fit::Exactly(20))), 2);
    assert_eq!(parallel(options(LineCode::Nrz, None).fitted(Fit::AtMost(40))), 4);
}
