use proptest::prelude::*;
use rand::Rng;

use super::*;
use crate::cores::Design;
use crate::hdl::Word;
use crate::model::ternary::{Encoder, Table};
use crate::sim::Backend;
use crate::testing::{Rig, assert_passes, cases, lint, rng};

fn designs(table: Table, words: usize) -> [Design; 3] {
    let options = TernaryOptions::new(table, words).unwrap();
    [options.encoder(), options.decoder(), options.aligner()]
}

#[test]
fn the_verilog_matches_the_model() {
    for (table, words, backend) in [
        (Table::Classic, 1, Backend::Icarus),
        (Table::Mms43, 3, Backend::Icarus),
        (Table::Classic, 16, Backend::Verilator),
    ] {
        for design in designs(table, words) {
            lint(&design);
            assert_passes(&design, backend, 1);
        }
    }
}

/// An aligner of one word a clock, in Verilator, on a line of random data.
struct Line {
    rig: Rig,
    encoder: Encoder,
    rng: rand_chacha::ChaCha8Rng,
    symbols: Vec<u64>,
    sent: Vec<usize>,
}

impl Line {
    fn new(table: Table) -> Self {
        let mut rig =
            Rig::new(&TernaryOptions::new(table, 1).unwrap().aligner(), Backend::Verilator);
        rig.reset();
        Self {
            rig,
            encoder: Encoder::new(table),
            rng: rng(5),
            symbols: Vec::new(),
            sent: Vec::new(),
        }
    }

    /// Sends a clock's symbols after dropping `slip`; tells whether it is locked.
    fn clock(&mut self, slip: usize, error: u64) -> bool {
        while self.symbols.len() < 3 + slip {
            let word = self.encoder.encode(self.rng.random()).0;
            self.symbols.extend([0, 2, 4].map(|shift| u64::from(word >> shift & 3)));
            self.sent.push(word.into());
        }
        let word = Word::from_lanes(2, self.symbols.drain(..3 + slip).skip(slip));
        self.rig.feed(word ^ Word::new(6, error));
        self.rig.flag("locked")
    }

    fn assert_aligned(&mut self) {
        let mut word = |_| {
            assert!(self.clock(0, 0));
            self.rig.get("out_data").index()
        };
        let received: Vec<_> = (0..20).map(&mut word).collect();
        assert!(
            self.sent[self.sent.len().saturating_sub(40)..]
                .windows(20)
                .any(|sent| sent == received)
        );
    }
}

#[test]
fn alignment_takes_at_most_20_words_on_average() {
    const TRIALS: usize = 3000;
    for &table in Table::ALL {
        let mut line = Line::new(table);
        let mut words = 0;
        for trial in 0..TRIALS {
            line.rig.reset();
            line.clock(trial % 3, 0);
            words += 2 + (0..500).position(|_| line.clock(0, 0)).unwrap();
            line.assert_aligned();
        }
        println!("{table}: {:.1} words, pipeline included", words as f64 / TRIALS as f64);
        assert!(words <= 20 * TRIALS, "{table}: {words} words in {TRIALS} trials");
    }
}

#[test]
fn isolated_errors_do_not_move_the_lock_and_a_slip_does() {
    for &table in Table::ALL {
        let mut line = Line::new(table);
        for slip in [0, 1, 2].repeat(10) {
            line.clock(slip, 0);
            (0..1500).for_each(|_| _ = line.clock(0, 0));
            line.assert_aligned();
            for word in 0..2000 {
                let error = if word % 50 == 0 { line.rng.random_range(1..4) } else { 0 };
                assert!(line.clock(0, error), "{table}");
            }
        }
    }
}

#[test]
fn a_dead_or_noisy_line_does_not_stay_locked() {
    let mut line = Line::new(Table::Classic);
    let mut rng = rng(6);
    for levels in [1, 3] {
        assert!((0..500).any(|_| line.clock(0, 0)));
        for word in 0..5000 {
            line.rig.feed(Word::from_lanes(2, [(); 3].map(|()| rng.random_range(0..levels))));
            assert!(word < 1000 || !line.rig.flag("locked"), "word {word}");
        }
    }
}

proptest! {
    #![proptest_config(cases(6))]

    #[test]
    fn any_ternary_core_matches_the_model(
        table in prop::sample::select(Table::ALL), words in 1..=16usize, seed: u64,
    ) {
        for design in designs(table, words) {
            lint(&design);
            assert_passes(&design, Backend::Native, seed);
        }
    }
}
