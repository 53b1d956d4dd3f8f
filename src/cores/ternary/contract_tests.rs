//! What `docs/ternary.md` promises of `4b3t-align`, tried on its Verilog.
//!
//! The aligner's model shares the hardware's method, so a fault in that could be in both. These
//! tests know only the encoder's model, and every figure of the lock is from the documentation.

use std::collections::BTreeMap;
use std::ops::Range;

use rand::Rng;
use rand_chacha::ChaCha8Rng;

use crate::cores::TernaryOptions;
use crate::hdl::Word;
use crate::model::ternary::{Encoder, Table, Triplet};
use crate::sim::Backend;
use crate::testing::{Rig, rng};

const VIOLATIONS_TO_UNLOCK: usize = 8;
const CLEAN_RUN_WORDS: usize = 16;
const WORDS_AFTER_A_DEAD_LINE: usize = 64;
/// Random data betrays a wrong phase only by chance, so no bound is promised. This is ample.
const AMPLE_WORDS: usize = 800;

/// The two bits of a symbol on a port.
type Symbol = u8;

fn symbols_of(word: Triplet) -> [Symbol; 3] {
    [0, 2, 4].map(|shift| word.0 >> shift & 3)
}

struct Line {
    encoder: Encoder,
    rng: ChaCha8Rng,
    symbols: Vec<Symbol>,
}

impl Line {
    fn words(&mut self, count: usize) -> &mut Self {
        for _ in 0..count {
            self.symbols.extend(symbols_of(self.encoder.encode(self.rng.random())));
        }
        self
    }

    /// Sends random words without their first `lost` symbols.
    fn words_after_slip(&mut self, lost: usize, count: usize) -> &mut Self {
        let start = self.symbols.len();
        self.words(count).symbols.drain(start..start + lost);
        self
    }

    /// Sends a constant symbol, or random pulses if there is none.
    fn outage(&mut self, words: usize, level: Option<Symbol>) -> &mut Self {
        let symbol = |_| level.unwrap_or_else(|| self.rng.random_range(0..3));
        self.symbols.extend((0..3 * words).map(symbol));
        self
    }

    /// How many symbols into the line a word would start, if the last word's boundary held.
    fn phase(&self) -> usize {
        self.symbols.len() % 3
    }
}

/// For each clock of input, the symbols that it brought out, or `None` without the lock.
type Answers = Vec<Option<Vec<Symbol>>>;

struct Subject {
    rig: Rig,
    name: String,
    table: Table,
    words: usize,
    latency: usize,
}

fn subjects() -> impl Iterator<Item = Subject> {
    let choices = [(Table::Classic, 1), (Table::Mms43, 1), (Table::Mms43, 3), (Table::Classic, 16)];
    choices.into_iter().map(|(table, words)| {
        let design = TernaryOptions::new(table, words).unwrap().aligner();
        let rig = Rig::new(&design, Backend::Verilator);
        Subject { rig, name: design.arguments(), table, words, latency: design.latency() }
    })
}

impl Subject {
    fn line(&self, seed: usize) -> Line {
        Line { encoder: Encoder::new(self.table), rng: rng(seed as u64), symbols: Vec::new() }
    }

    /// The clock in which this symbol of the line goes in.
    fn clock_of(&self, symbol: usize) -> usize {
        symbol / (3 * self.words)
    }

    fn receive(&mut self, line: &Line) -> Answers {
        self.receive_with_gaps(line, 0.0)
    }

    /// Resets it, sends the line and lets it drain. While it is locked, each input must bring one
    /// output, a latency later, and nothing else may come out. `in_data` has noise in the gaps.
    fn receive_with_gaps(&mut self, line: &Line, chance_of_gap: f64) -> Answers {
        let (mut inputs, mut rng) = (Vec::new(), rng(0));
        for symbols in line.symbols.chunks_exact(3 * self.words) {
            while rng.random_bool(chance_of_gap) {
                inputs.push(None);
            }
            inputs.push(Some(Word::from_lanes(2, symbols.iter().map(|&symbol| symbol.into()))));
        }
        inputs.resize(inputs.len() + self.latency, None);

        let (rig, mut answers) = (&mut self.rig, Answers::new());
        rig.set("in_valid", false).reset();
        for (clock, input) in inputs.iter().enumerate() {
            match input {
                Some(word) => rig.feed(word.clone()),
                None => rig.set("in_data", Word::random(6 * self.words, &mut rng)).idle(),
            }
            let is_due = clock.checked_sub(self.latency).is_some_and(|sent| inputs[sent].is_some());
            let is_locked = rig.flag("locked");
            assert_eq!(rig.flag("out_valid"), is_due && is_locked, "{}, clock {clock}", self.name);
            if is_due {
                let symbol = |place| rig.get("out_data").field(2 * place, 2) as Symbol;
                answers.push(is_locked.then(|| (0..3 * self.words).map(symbol).collect()));
            }
            let was_locked = answers.last().is_some_and(Option::is_some);
            assert_eq!(is_locked, was_locked, "{}: locked moves in gap {clock}", self.name);
        }
        answers
    }

    /// In these clocks it must be locked, and give the latest whole words at this phase.
    #[track_caller]
    fn assert_aligned(&self, line: &Line, answers: &Answers, phase: usize, clocks: Range<usize>) {
        assert!(!clocks.is_empty(), "{}", self.name);
        for clock in clocks {
            let end = 3 * self.words * (clock + 1) - (3 - phase) % 3;
            // The first clock's output can reach back before the line's start, and has zeros there.
            let sent = &line.symbols[end.saturating_sub(3 * self.words)..end];
            let expected = [&vec![0; 3 * self.words - sent.len()], sent].concat();
            assert_eq!(answers[clock], Some(expected), "{}, clock {clock}", self.name);
        }
    }
}

/// An encoder at each running sum that random data leads to.
fn senders(table: Table) -> Vec<Encoder> {
    let (mut encoder, mut rng, mut by_sum) = (Encoder::new(table), rng(1), BTreeMap::new());
    for _ in 0..1000 {
        encoder.encode(rng.random());
        by_sum.insert(encoder.running_sum(), encoder.clone());
    }
    by_sum.into_values().collect()
}

/// The last symbol of the first word at this phase by which no sender can have made the line.
fn refuting_symbol(senders: &[Encoder], symbols: &[Symbol], phase: usize) -> usize {
    let words_explained = |sender: &Encoder| {
        let mut sender = sender.clone();
        let can_send = |word: &&[Symbol]| {
            let nibble =
                (0..16).find(|&nibble| symbols_of(sender.clone().encode(nibble)) == **word);
            nibble.map(|nibble| sender.encode(nibble)).is_some()
        };
        symbols[phase..].chunks_exact(3).take_while(can_send).count()
    };
    phase + 3 * senders.iter().map(words_explained).max().unwrap() + 2
}

/// Each case with each number of symbols that the line can start late by.
fn at_every_phase<T>(cases: &[T]) -> impl Iterator<Item = (&T, usize)> {
    cases.iter().flat_map(|case| (0..3).map(move |lost| (case, lost)))
}

fn first_lock(answers: &[Option<Vec<Symbol>>]) -> Option<usize> {
    answers.iter().position(Option::is_some)
}

#[test]
fn from_every_offset_it_locks_as_soon_as_two_phases_have_failed() {
    for mut subject in subjects() {
        let senders = senders(subject.table);
        for trial in 0..192 {
            let mut line = subject.line(trial);
            line.words_after_slip(trial % (3 * subject.words), 240);
            let wrong_phases = (0..3).filter(|&phase| phase != line.phase());
            let refuted = wrong_phases.map(|phase| refuting_symbol(&senders, &line.symbols, phase));
            let due = subject.clock_of(refuted.max().unwrap());

            let answers = subject.receive(&line);
            assert_eq!(first_lock(&answers), Some(due), "{}, trial {trial}", subject.name);
            subject.assert_aligned(&line, &answers, line.phase(), due..answers.len());
        }
    }
}

#[test]
fn eight_violations_end_the_lock_unless_a_clean_run_comes_between() {
    for mut subject in subjects() {
        let (words, clean_run) = (subject.words, CLEAN_RUN_WORDS.div_ceil(subject.words));
        // The clean clocks before each violation, and whether the last one must end the lock.
        let one_too_few = |clean_clocks| vec![clean_clocks; VIOLATIONS_TO_UNLOCK - 1];
        let cases = [
            (one_too_few(0), false),
            (vec![0; VIOLATIONS_TO_UNLOCK], true),
            (vec![clean_run - 1; VIOLATIONS_TO_UNLOCK], true),
            (vec![clean_run; 3 * VIOLATIONS_TO_UNLOCK], false),
            ([one_too_few(0), vec![clean_run], one_too_few(0)[1..].to_vec()].concat(), false),
            ([one_too_few(0), vec![clean_run], one_too_few(0)].concat(), true),
        ];
        for ((spacing, unlocks), lost) in at_every_phase(&cases) {
            let mut line = subject.line(lost);
            line.words_after_slip(lost, 3 * AMPLE_WORDS);
            let (start, phase) = (AMPLE_WORDS / words, line.phase());
            let mut clock = start;
            for clean_clocks in spacing {
                clock += clean_clocks + 1;
                let word = clock * words + line.rng.random_range(0..words);
                // No sender sends 000.
                line.symbols[3 * word - (3 - phase) % 3..][..3].fill(0);
            }

            let answers = subject.receive(&line);
            let end = if *unlocks { clock } else { answers.len() };
            subject.assert_aligned(&line, &answers, phase, start..end);
            assert_eq!(answers[clock].is_none(), *unlocks, "{}: {spacing:?}", subject.name);
            let recovered = clock + AMPLE_WORDS / words;
            subject.assert_aligned(&line, &answers, phase, recovered..answers.len());
        }
    }
}

#[test]
fn after_a_slip_it_finds_the_new_boundary_without_a_reset() {
    for mut subject in subjects() {
        let (mut line, mut stretches) = (subject.line(2), Vec::new());
        for lost in [1, 1, 1, 2, 2, 2].repeat(4) {
            let settled = line.words_after_slip(lost, AMPLE_WORDS).symbols.len();
            let end = line.words(200).symbols.len();
            stretches.push((line.phase(), subject.clock_of(settled)..subject.clock_of(end)));
        }
        let answers = subject.receive(&line);
        for (phase, clocks) in stretches {
            subject.assert_aligned(&line, &answers, phase, clocks);
        }
    }
}

#[test]
fn a_dead_line_ends_the_lock_and_the_next_needs_64_clean_words() {
    for mut subject in subjects() {
        for (level, lost) in at_every_phase(&[0b00, 0b11]) {
            let mut line = subject.line(lost);
            let death = subject.clock_of(line.words_after_slip(lost, AMPLE_WORDS).symbols.len());
            let back = line.outage(AMPLE_WORDS, Some(*level)).symbols.len();
            let answers = subject.receive(line.words_after_slip(lost, AMPLE_WORDS));

            assert!(answers[death - 1].is_some(), "{}", subject.name);
            let unlocked = death + VIOLATIONS_TO_UNLOCK;
            let locked = unlocked + first_lock(&answers[unlocked..]).unwrap();
            let earliest = subject.clock_of(back + 3 * WORDS_AFTER_A_DEAD_LINE - 1);
            assert!(locked >= earliest, "{}: clock {locked}, before {earliest}", subject.name);
            subject.assert_aligned(&line, &answers, line.phase(), locked..answers.len());
        }
    }
}

#[test]
fn it_recovers_from_a_line_that_was_stuck_at_a_pulse() {
    for mut subject in subjects() {
        for (level, lost) in at_every_phase(&[0b01, 0b10]) {
            let mut line = subject.line(lost);
            let stuck = subject.clock_of(line.words_after_slip(lost, AMPLE_WORDS).symbols.len());
            line.outage(AMPLE_WORDS, Some(*level)).words_after_slip(lost, AMPLE_WORDS);
            let settled = subject.clock_of(line.symbols.len());
            let answers = subject.receive(line.words(200));

            // Some running sum allows one word of +++ or ---, so every other word may pass.
            let is_lost = answers[stuck..=stuck + 2 * VIOLATIONS_TO_UNLOCK].contains(&None);
            assert!(answers[stuck - 1].is_some() && is_lost, "{}", subject.name);
            subject.assert_aligned(&line, &answers, line.phase(), settled..answers.len());
        }
    }
}

#[test]
fn it_locks_neither_on_a_dead_line_nor_on_noise_that_follows() {
    for mut subject in subjects() {
        for level in 0..4 {
            let mut line = subject.line(level.into());
            let answers = subject.receive(line.outage(200, Some(level)).outage(5000, None));
            assert_eq!(first_lock(&answers), None, "{}, symbol {level}", subject.name);
        }
    }
}

#[test]
fn gaps_in_the_input_change_nothing() {
    for mut subject in subjects() {
        let mut line = subject.line(3);
        line.words_after_slip(1, AMPLE_WORDS).words_after_slip(1, AMPLE_WORDS);
        line.outage(200, Some(0)).outage(200, None).words_after_slip(2, AMPLE_WORDS);
        let answers = subject.receive(&line);
        let locks = answers.chunk_by(|a, b| a.is_some() == b.is_some());
        assert!(locks.filter(|stretch| stretch[0].is_some()).count() >= 3, "{}", subject.name);
        for chance_of_gap in [0.1, 0.8] {
            assert!(subject.receive_with_gaps(&line, chance_of_gap) == answers, "{}", subject.name);
        }
    }
}
