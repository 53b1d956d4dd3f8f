//! The bench must catch a core that is wrong.

use rand_chacha::ChaCha8Rng;

use super::capture::{Packet, Timestamp};
use super::ledger::Ledger;
use super::*;
use crate::cores::contract::{Circuit, Core, Datasheet, Length, Reference, Stimulus};
use crate::cores::ternary::designs::TernaryEncoderCore;
use crate::cores::ternary::encoder::TernaryEncoder;
use crate::cores::{Design, TernaryOptions};
use crate::hdl::Hardware;
use crate::hdl::prelude::*;
use crate::model::pcs::{Deframer, Framer, Xgmii};
use crate::model::ternary::Table;

const OPTIONS: TernaryOptions = TernaryOptions { table: Table::Classic, words: 2 };

#[derive(Clone, Copy, Debug, PartialEq)]
enum Damage {
    None,
    RareWrongBit,
    WrongLatency,
    IgnoresGaps,
    IgnoresLaterResets,
    Silent,
}

block! {
    /// A 4B3T encoder with something wrong.
    struct Broken(damage: Damage) {
        encoder: TernaryEncoder = TernaryEncoder::new(OPTIONS),
        sink: Stream<In> = &encoder.sink,
        source: Stream<Out> = &encoder.source,
        was_valid: Flag,
        flips_a_bit: bool = damage == Damage::RareWrongBit,
        ignores_gaps: bool = damage == Damage::IgnoresGaps,
        ignores_later_resets: bool = damage == Damage::IgnoresLaterResets,
        is_silent: bool = damage == Damage::Silent,
    }
}

impl Logic for Broken {
    #[hdl_gen]
    fn update(&mut self) {
        self.was_valid.next = self.sink.valid.val();
        self.encoder.rst.next = self.rst.val()
            && !(self.ignores_later_resets
                && self.was_valid.val()
                && self.encoder.source.valid.val());
        self.encoder.sink.valid.next = self.sink.valid.val() || self.ignores_gaps;
        self.encoder.sink.data.next = self.sink.data.val();
        self.source.valid.next = self.encoder.source.valid.val() && !self.is_silent;
        self.source.data.next = self.encoder.source.data.val();
        if self.flips_a_bit && self.sink.data.val() == 0xa7 {
            self.source.data[9].next = !self.encoder.source.data[9].val();
        }
    }
}

impl Circuit for Damage {
    fn datasheet(&self) -> Datasheet {
        OPTIONS.encoder().sheet
    }

    fn hardware(&self) -> (Box<dyn Hardware>, usize) {
        let broken = Broken::new(*self);
        let latency = broken.encoder.latency + usize::from(*self == Damage::WrongLatency);
        (Box::new(broken), latency)
    }
}

impl Core for Damage {
    fn reference(&self, latency: usize) -> Box<dyn Reference> {
        TernaryEncoderCore(OPTIONS).reference(latency)
    }

    fn stimulus(&self, length: Length, rng: ChaCha8Rng) -> Stimulus {
        TernaryEncoderCore(OPTIONS).stimulus(length, rng)
    }
}

fn run(damage: Damage, backend: Backend) -> Report {
    check(&Design::new(damage), &Settings { backend, ..Settings::default() }).unwrap()
}

#[test]
fn every_back_end_names_the_same_clock_port_and_values_for_a_wrong_bit() {
    let first = |&backend: &Backend| {
        assert!(run(Damage::None, backend).passed);
        let report = run(Damage::RareWrongBit, backend);
        assert!(!report.passed && (1..100).contains(&report.mismatches), "{report:?}");
        report.first_mismatches[0].clone()
    };
    let found: Vec<_> = Backend::ALL.iter().map(first).collect();
    let value = |literal: &str| Word::from_hex(12, literal.trim_start_matches("12'h")).unwrap();
    assert_eq!(value(&found[0].expected) ^ value(&found[0].got), 1 << 9);
    let text = found[0].to_string();
    assert!(text.starts_with(&format!("clock {}: out_data is 12'h", found[0].clock)), "{text}");
    assert!(found.iter().all(|mismatch| mismatch.to_string() == text), "{found:?}");
}

#[test]
fn faults_of_timing_are_caught() {
    for damage in
        [Damage::WrongLatency, Damage::IgnoresGaps, Damage::IgnoresLaterResets, Damage::Silent]
    {
        let report = run(damage, Backend::Icarus);
        assert!(!report.passed, "{damage:?}");
        assert_eq!(report.first_mismatches[0].port, "out_valid", "{damage:?}");
    }
}

#[test]
fn each_frame_is_counted_as_what_became_of_it() {
    let (mut ledger, mut framer, mut deframer) =
        (Ledger::default(), Framer::default(), Deframer::default());
    for number in 0..7 {
        let frame = vec![number; 64];
        let mut words = framer.send(&frame);
        ledger.sent(Packet { time: Timestamp::default(), frame });
        match number {
            1 | 6 => words[3] = Xgmii::ERROR,
            2 => words[0] = Xgmii::IDLE,
            4 => words[4].data ^= 1,
            _ => {}
        }
        for arrival in words.into_iter().flat_map(|word| deframer.receive(word)) {
            assert_eq!(ledger.arrived(&arrival).is_some(), [0, 3, 5].contains(&number));
        }
    }
    let counts = ledger.close();
    assert_eq!((counts.frames_sent, counts.frames_intact), (7, 3));
    assert_eq!((counts.frames_flagged, counts.frames_lost, counts.frames_corrupt), (2, 1, 1));
}
