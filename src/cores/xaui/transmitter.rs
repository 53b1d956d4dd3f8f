//! `xaui-tx`.

use crate::cores::PrbsOptions;
use crate::cores::code8b10b::encoder::Encoder;
use crate::cores::prbs::blocks::Predictor;
use crate::hdl::parts::{Delay, FlagDelay, Lookup};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::pcs::tables::IDLE;
use crate::model::prbs::Prbs;
use crate::model::xaui::{ALIGN, LANE_BITS, LANES, ORDERED_SETS, PASSED, SKIP};

#[derive(LogicBlock)]
pub struct Transmitter {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_ctrl: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    kind_table: Vec<Lookup>,
    idles: Reg,
    unknowns: Delay,
    bytes: Delay,
    marks: Delay,
    ordered_sets: Reg,
    is_sorted: Flag,
    random: Predictor,
    wait_table: Lookup,
    /// Words until an alignment column is due.
    wait: Reg,
    is_due: Flag,
    is_repeat_spare: Flag,
    /// These two have a wire for each column.
    spare: Vec<Wire>,
    aligns: Vec<Wire>,
    /// Which characters become K28.5; which columns become idles at all, and of which other kind.
    commas: Reg,
    fills: Reg,
    skips: Reg,
    alignments: Reg,
    sent_bytes: Reg,
    sent_marks: Reg,
    filled: FlagDelay,
    encoder: Vec<Encoder>,
    align: Const,
    skip: Const,
    comma: Const,
    error: Const,
}

top_level!(Transmitter: rst, in_valid, in_data, in_ctrl => out_valid, out_data);

impl Transmitter {
    pub const LATENCY: usize = 3 + Encoder::LATENCY;

    pub fn new() -> Self {
        let kind_table = |_| {
            Lookup::new(
                "control_kind: Idle, without a K character, or an ordered set.",
                8,
                3,
                |byte| {
                    let byte = byte as u8;
                    Word::from_bits([
                        byte == IDLE,
                        !PASSED.contains(&byte),
                        ORDERED_SETS.contains(&byte),
                    ])
                    .field(0, 3)
                },
            )
        };
        let byte = |character: Character| Const::new(Word::new(8, character.byte.into()));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::lanes(8, 8),
            in_ctrl: Bus::new(8),
            out_valid: Wire::new(),
            out_data: Bus::lanes(LANES, LANE_BITS),
            kind_table: (0..8).map(kind_table).collect(),
            idles: Reg::new(8),
            unknowns: Delay::new(8, 2),
            bytes: Delay::lanes(8, 8, 2),
            marks: Delay::new(8, 2),
            ordered_sets: Reg::new(2),
            is_sorted: Flag::new(),
            random: Predictor::new(
                PrbsOptions { prbs: Prbs::Order7, width: 5, is_inverted: false },
                true,
            ),
            wait_table: Lookup::new(
                "wait_table: Words between alignment columns.",
                3,
                4,
                |random| [8, 8, 9, 10, 11, 12, 13, 14][random],
            ),
            wait: Reg::new(4),
            is_due: Flag::new(),
            is_repeat_spare: Flag::new(),
            spare: vec![Wire::new(), Wire::new()],
            aligns: vec![Wire::new(), Wire::new()],
            commas: Reg::new(8),
            fills: Reg::new(2),
            skips: Reg::new(2),
            alignments: Reg::new(2),
            sent_bytes: Reg::lanes(8, 8),
            sent_marks: Reg::new(8),
            filled: FlagDelay::new(2),
            encoder: (0..LANES).map(|_| Encoder::new(2)).collect(),
            align: byte(ALIGN),
            skip: byte(SKIP),
            comma: byte(Character::COMMA),
            error: byte(Character::ERROR),
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("xaui_transmitter: XGMII to four lanes of 8b/10b.");
        clock!(
            self,
            clock,
            idles,
            unknowns,
            bytes,
            marks,
            ordered_sets,
            is_sorted,
            random,
            wait,
            is_due
        );
        clock!(
            self,
            clock,
            is_repeat_spare,
            commas,
            fills,
            skips,
            alignments,
            sent_bytes,
            sent_marks,
            filled
        );
        self.bytes.d.next = self.in_data.val();
        self.marks.d.next = self.in_ctrl.val();
        for i in 0..8usize {
            self.kind_table[i].key.next = self.in_data[Lane(i)].val();
            self.idles[i].next = self.in_ctrl[i].val() && self.kind_table[i].value[0].val();
            self.unknowns.d[i].next = self.in_ctrl[i].val() && self.kind_table[i].value[1].val();
        }
        for i in 0..2usize {
            self.ordered_sets[i].next =
                self.in_ctrl[4 * i..][..4].val() == 1 && self.kind_table[4 * i].value[2].val();
        }
        self.is_sorted.next = !self.rst.val() && self.in_valid.val();

        comment!(
            "A repeated ordered set gives way to idles, except just after an alignment column."
        );
        self.spare[0].next = self.idles[..4].val().all()
            || (self.ordered_sets[0].val() && self.is_repeat_spare.val());
        self.aligns[0].next = self.is_due.val() && self.spare[0].val();
        self.spare[1].next =
            self.idles[4..].val().all() || (self.ordered_sets.val().all() && !self.aligns[0].val());
        self.aligns[1].next = self.is_due.val() && self.spare[1].val() && !self.spare[0].val();
        self.random.rst.next = self.rst.val();
        self.random.valid.next = self.is_sorted.val();
        self.random.word.next = self.random.predicted.val();
        self.wait_table.key.next = self.random.predicted[2..].val();
        if self.is_sorted.val() {
            self.is_repeat_spare.next = self.ordered_sets[1].val() && !self.aligns[1].val();
            if self.is_due.val() {
                self.wait.next = self.wait_table.value.val();
                self.is_due.next = !self.aligns[0].val() && !self.aligns[1].val();
            } else {
                self.wait.next = self.wait.val() - 1;
                self.is_due.next = self.wait.val() == 1;
            }
        }
        self.commas.next = self.idles.val();
        for k in 0..2usize {
            self.fills[k].next = self.spare[k].val();
            self.skips[k].next = self.spare[k].val() && self.random.predicted[k].val();
            self.alignments[k].next = self.aligns[k].val();
            for i in 0..4usize {
                self.sent_marks[2 * i + k].next =
                    self.marks.q[4 * k + i].val() || self.fills[k].val();
                if self.alignments[k].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.align.val();
                } else if self.skips[k].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.skip.val();
                } else if self.fills[k].val() || self.commas[4 * k + i].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.comma.val();
                } else if self.unknowns.q[4 * k + i].val() {
                    self.sent_bytes[Lane(2 * i + k)].next = self.error.val();
                } else {
                    self.sent_bytes[Lane(2 * i + k)].next = self.bytes.q[Lane(4 * k + i)].val();
                }
            }
        }
        self.filled.rst.next = self.rst.val();
        self.filled.d.next = self.is_sorted.val();
        for i in 0..self.encoder.len() {
            clock!(self, clock, encoder[i]);
            self.encoder[i].rst.next = self.rst.val();
            self.encoder[i].in_valid.next = self.filled.q.val();
            self.encoder[i].in_data.next = self.sent_bytes[16 * i..][..16].val();
            self.encoder[i].in_ctrl.next = self.sent_marks[2 * i..][..2].val();
            self.out_data[Lane(i)].next = self.encoder[i].out_data.val();
        }
        self.out_valid.next = self.encoder[0].out_valid.val();
        if self.rst.val() {
            self.is_due.next = true;
            self.is_repeat_spare.next = false;
        }
    }
}
