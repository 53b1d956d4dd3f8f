//! `xaui-tx`.

use super::idle_sequencer::IdleSequencer;
use crate::cores::code8b10b::encoder::{Encoder8b10b, Idles};
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::pcs::tables::{IDLE, TERMINATE};
use crate::model::xaui::{ALIGN, LANE_BITS, LANES, ORDERED_SETS, SKIP, is_passed};

block! {
    /// Codes two columns of XGMII in a clock as four lanes of 8b/10b, with the idles of Clause 48.
    pub struct XauiTransmitter() {
        pub sink: Stream<In> = Layout::data(Shape::lanes(8, 8)).ctrl(8),
        pub source: Stream<Out> = Shape::lanes(LANES, LANE_BITS),
        kind_table: Vec<Lookup> = (0..8).map(|_| kind_table()),
        let columns = Layout::data(Shape::lanes(2, 32)).ctrl(Shape::lanes(2, LANES));
        sorted: Stream = columns.registered(),
        idles: Delay = beside(&sorted).of(&sorted.ctrl),
        terminates: Delay = beside(&sorted).of(&sorted.ctrl),
        ordered_sets: Delay = beside(&sorted).of(2),
        sequencer: IdleSequencer = IdleSequencer::new(),
        latest_set: Reg = 32,
        /// For each column, the latest ordered set before it.
        earlier_set: Bus = &sorted.data,
        filled: Stream = columns.delayed(beside(&sequencer)),
        /// Idles in a column that holds something else as well.
        lone_idles: Delay = beside(&filled).of(&sorted.ctrl),
        /// Control characters that 8b/10b has no word for.
        unknowns: Delay = beside((&sorted, &filled)).of(8),
        /// Two characters for each lane, lane 0 lowest.
        striped: Stream = sink.layout().registered(),
        encoder: Vec<Encoder8b10b> = (0..LANES).map(|_| Encoder8b10b::new(2, Idles::AsGiven)),
        let byte = |character: Character| Word::new(8, character.byte.into());
        align: Const = byte(ALIGN),
        skip: Const = byte(SKIP),
        comma: Const = byte(Character::COMMA),
        error: Const = byte(Character::ERROR),
        pub latency: usize = (&sorted, &filled, &striped, &encoder[0]).latency(),
    }
}

fn kind_table() -> Lookup {
    let summary = "For an XGMII control character, from bit 0 up: it is an idle; it has no K \
        character; it begins an ordered set; it is a terminate.";
    Lookup::new(Title::new("xgmii_control_kind", summary), 8, 4, |byte| {
        let byte = byte as u8;
        let is_unknown = byte != IDLE && !is_passed(byte);
        let kinds = [byte == IDLE, is_unknown, ORDERED_SETS.contains(&byte), byte == TERMINATE];
        Word::from_bits(kinds).field(0, 4)
    })
}

impl Logic for XauiTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sort the characters.");
        Stream::join(&mut self.sink, &mut self.sorted);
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

        comment!("Step 2: each idle column takes the latest ordered set, in case that may go.");
        self.sequencer.valid.next = self.sorted.valid.val();
        self.sequencer.ordered_sets.next = self.ordered_sets.val();
        self.earlier_set[Lane(0)].next = self.latest_set.val();
        if self.ordered_sets[0].val() {
            self.earlier_set[Lane(1)].next = self.sorted.data[Lane(0)].val();
        } else {
            self.earlier_set[Lane(1)].next = self.latest_set.val();
        }
        if self.sorted.valid.val() {
            if self.ordered_sets[1].val() {
                self.latest_set.next = self.sorted.data[Lane(1)].val();
            } else {
                self.latest_set.next = self.earlier_set[Lane(1)].val();
            }
        }
        Stream::join(&mut self.sorted, &mut self.filled);
        for k in 0..2usize {
            self.sequencer.idles[k].next = self.idles[Lane(k)].val().all();
            self.sequencer.terminates[k].next = self.terminates[Lane(k)].val().any();
            if self.idles[Lane(k)].val().all() {
                self.filled.data[Lane(k)].next = self.earlier_set[Lane(k)].val();
                self.filled.ctrl[Lane(k)].next = 1.into();
                self.lone_idles[Lane(k)].next = 0.into();
            } else {
                self.lone_idles[Lane(k)].next = self.idles[Lane(k)].val();
            }
        }

        comment!("Step 3: choose each lane's two characters.");
        for k in 0..2usize {
            for i in 0..4usize {
                self.striped.ctrl[2 * i + k].next =
                    self.filled.ctrl[4 * k + i].val() || self.sequencer.commas[k].val();
                if self.sequencer.alignments[k].val() {
                    self.striped.data[Lane(2 * i + k)].next = self.align.val();
                } else if self.sequencer.skips[k].val() {
                    self.striped.data[Lane(2 * i + k)].next = self.skip.val();
                } else if self.sequencer.commas[k].val() || self.lone_idles[4 * k + i].val() {
                    self.striped.data[Lane(2 * i + k)].next = self.comma.val();
                } else if self.unknowns[4 * k + i].val() {
                    self.striped.data[Lane(2 * i + k)].next = self.error.val();
                } else {
                    self.striped.data[Lane(2 * i + k)].next =
                        self.filled.data[Lane(k)][8 * i..][..8].val();
                }
            }
        }
        Marks::join(&mut self.filled, &mut self.striped);

        comment!("Step 4: code each lane.");
        for i in 0..self.encoder.len() {
            self.encoder[i].sink.valid.next = self.striped.valid.val();
            self.encoder[i].sink.data.next = self.striped.data[16 * i..][..16].val();
            self.encoder[i].sink.ctrl.next = self.striped.ctrl[2 * i..][..2].val();
            self.source.data[Lane(i)].next = self.encoder[i].source.data.val();
        }
        self.source.valid.next = self.encoder[0].source.valid.val();
    }
}
