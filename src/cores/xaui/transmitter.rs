//! `xaui-tx`.

use super::idle_sequencer::IdleSequencer;
use crate::cores::code8b10b::encoder::Encoder8b10b;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::pcs::tables::{IDLE, TERMINATE};
use crate::model::xaui::{ALIGN, LANE_BITS, LANES, ORDERED_SETS, SKIP, is_passed};

block! {
    /// XGMII to four lanes of 8b/10b.
    pub struct XauiTransmitter() {
        pub sink: Stream<In> = Layout::data(Shape::lanes(8, 8)).ctrl(8),
        pub source: Stream<Out> = Shape::lanes(LANES, LANE_BITS),
        let kind_table = |_| {
            Lookup::new(
                Title::new(
                    "control_kind",
                    "Idle, without a K character, an ordered set, or terminate.",
                ),
                8,
                4,
                |byte| {
                    let byte = byte as u8;
                    Word::from_bits([
                        byte == IDLE,
                        byte != IDLE && !is_passed(byte),
                        ORDERED_SETS.contains(&byte),
                        byte == TERMINATE,
                    ])
                    .field(0, 4)
                },
            )
        };
        kind_table: Vec<Lookup> = (0..8).map(kind_table),
        idles: Reg = Shape::lanes(2, LANES),
        terminates: Reg = Shape::lanes(2, LANES),
        unknowns: Delay = Clocks(2).of(8),
        ordered_sets: Reg = 2,
        columns: Reg = Shape::lanes(2, 32),
        column_marks: Reg = Shape::lanes(2, LANES),
        is_sorted: Flag,
        sequencer: IdleSequencer = IdleSequencer::new(),
        ordered_set: Reg = 32,
        /// For each column, the latest ordered set before it.
        earlier_set: Bus = Shape::lanes(2, 32),
        bytes: Reg = Shape::lanes(8, 8),
        marks: Reg = Shape::lanes(2, LANES),
        /// Idles in a column that holds something else as well.
        lone_idles: Reg = Shape::lanes(2, LANES),
        sent_bytes: Reg = Shape::lanes(8, 8),
        sent_marks: Reg = 8,
        filled: FlagDelay = Clocks(2),
        encoder: Vec<Encoder8b10b> = (0..LANES).map(|_| Encoder8b10b::new(2)),
        let byte = |character: Character| Word::new(8, character.byte.into());
        align: Const = byte(ALIGN),
        skip: Const = byte(SKIP),
        comma: Const = byte(Character::COMMA),
        error: Const = byte(Character::ERROR),
    }
}

impl XauiTransmitter {
    pub const LATENCY: usize = 3 + Encoder8b10b::LATENCY;
}

impl Logic for XauiTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sort the characters.");
        self.columns.next = self.sink.data.val();
        self.column_marks.next = self.sink.ctrl.val();
        for i in 0..8usize {
            self.kind_table[i].key.next = self.sink.data[Lane(i)].val();
            self.idles[i].next = self.sink.ctrl[i].val() && self.kind_table[i].value[0].val();
            self.unknowns[i].next = self.sink.ctrl[i].val() && self.kind_table[i].value[1].val();
            self.terminates[i].next = self.sink.ctrl[i].val() && self.kind_table[i].value[3].val();
        }
        for i in 0..2usize {
            self.ordered_sets[i].next =
                self.sink.ctrl[4 * i..][..4].val() == 1 && self.kind_table[4 * i].value[2].val();
        }
        self.is_sorted.next = !self.rst.val() && self.sink.valid.val();

        comment!("Step 2: each idle column takes the latest ordered set, in case that may go.");
        self.sequencer.valid.next = self.is_sorted.val();
        self.sequencer.ordered_sets.next = self.ordered_sets.val();
        self.earlier_set[Lane(0)].next = self.ordered_set.val();
        if self.ordered_sets[0].val() {
            self.earlier_set[Lane(1)].next = self.columns[Lane(0)].val();
        } else {
            self.earlier_set[Lane(1)].next = self.ordered_set.val();
        }
        if self.is_sorted.val() {
            if self.ordered_sets[1].val() {
                self.ordered_set.next = self.columns[Lane(1)].val();
            } else {
                self.ordered_set.next = self.earlier_set[Lane(1)].val();
            }
        }
        for k in 0..2usize {
            self.sequencer.idles[k].next = self.idles[Lane(k)].val().all();
            self.sequencer.terminates[k].next = self.terminates[Lane(k)].val().any();
            if self.idles[Lane(k)].val().all() {
                self.bytes[32 * k..][..32].next = self.earlier_set[Lane(k)].val();
                self.marks[Lane(k)].next = 1.into();
                self.lone_idles[Lane(k)].next = 0.into();
            } else {
                self.bytes[32 * k..][..32].next = self.columns[Lane(k)].val();
                self.marks[Lane(k)].next = self.column_marks[Lane(k)].val();
                self.lone_idles[Lane(k)].next = self.idles[Lane(k)].val();
            }
        }

        comment!("Step 3: choose each lane's two characters.");
        for k in 0..2usize {
            for i in 0..4usize {
                self.sent_marks[2 * i + k].next =
                    self.marks[4 * k + i].val() || self.sequencer.commas[k].val();
                if self.sequencer.alignments[k].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.align.val();
                } else if self.sequencer.skips[k].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.skip.val();
                } else if self.sequencer.commas[k].val() || self.lone_idles[4 * k + i].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.comma.val();
                } else if self.unknowns[4 * k + i].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.error.val();
                } else {
                    self.sent_bytes[Lane(2 * i + k)].next = self.bytes[Lane(4 * k + i)].val();
                }
            }
        }
        self.filled.next = self.is_sorted.val();
        for i in 0..self.encoder.len() {
            self.encoder[i].sink.valid.next = self.filled.val();
            self.encoder[i].sink.data.next = self.sent_bytes[16 * i..][..16].val();
            self.encoder[i].sink.ctrl.next = self.sent_marks[2 * i..][..2].val();
            self.source.data[Lane(i)].next = self.encoder[i].source.data.val();
        }
        self.source.valid.next = self.encoder[0].source.valid.val();
    }
}
