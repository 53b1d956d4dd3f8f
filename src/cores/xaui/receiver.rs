//! `xaui-rx`.

use super::deskew::Deskew;
use crate::cores::code8b10b::receiver::Receiver8b10b;
use crate::cores::common::Aligner;
use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::{ERROR, IDLE, TERMINATE};
use crate::model::xaui::{ALIGN, LANE_BITS, LANES, MOST_SKEW, SKIP, is_passed};

/// A byte, and above it whether it is a control character.
const CHARACTER_BITS: usize = 9;

block! {
    /// Four lanes of 8b/10b to XGMII.
    pub struct XauiReceiver() {
        pub sink: Stream<In> = Shape::lanes(LANES, LANE_BITS),
        pub source: Stream<Out> = Layout::data(Shape::lanes(8, 8)).ctrl(8).registered(),
        pub locked: Flag<Out>,
        lane: Vec<Receiver8b10b> = (0..LANES).map(|_| Receiver8b10b::new(SyncRule::Clause48, 2)),
        lane_locks: Bus = LANES,
        deskew: Deskew = Deskew::new(),
        let most_delay = MOST_SKEW + 1;
        history: Vec<Reg> = (0..LANES).map(|_| Shape::lanes(most_delay + 2, CHARACTER_BITS)),
        aligner: Vec<Aligner> =
            (0..LANES).map(|_| Aligner::new(2 * CHARACTER_BITS, most_delay, CHARACTER_BITS)),
        control_table: Vec<Lookup> = (0..8).map(|_| control_table()),
        characters: Bus = Shape::lanes(8, CHARACTER_BITS),
        fresh: Reg = Shape::lanes(8, 8),
        fresh_marks: Reg = 8,
        fresh_errors: Reg = 8,
        fresh_ends: Reg = 8,
        has_fresh: Flag,
        is_aligned: Flag,
        held: Reg = Shape::lanes(8, 8),
        held_marks: Reg = 8,
        held_errors: Reg = 2,
        held_ends: Reg = 8,
        doubtful: Bus = 2,
        align: Const = Word::new(8, ALIGN.byte.into()),
        /// The two bits in which an error differs from a terminate.
        error_ending: Const = Word::new(2, ERROR.into()),
        fault: Const = Word::new(64, Xgmii::LOCAL_FAULT.data),
        fault_marks: Const = Word::new(8, Xgmii::LOCAL_FAULT.ctrl.into()),
        old_bits: usize = most_delay * CHARACTER_BITS,
    }
}

/// The XGMII byte of a K character, then whether that is an error and whether it is a terminate.
/// Of the twelve that a lane gives, the low two bits and the high three tell all apart.
fn control_table() -> Lookup {
    Lookup::new(Title::new("control_table", "A K character on XGMII."), 5, 10, |key| {
        let byte = match key as u8 {
            key if key & 3 == 0 => 0x1c | (key >> 2) << 5,
            // K23.7 and K27.7 differ in bit 2, which stands here in place of bit 5.
            key if key & 3 == 3 => [0xfb, 0xf7][usize::from(key >> 2 & 1)],
            key => 0xfc | key & 3,
        };
        let byte = match Character::control(byte) {
            ALIGN | SKIP | Character::COMMA => IDLE,
            _ if is_passed(byte) => byte,
            _ => ERROR,
        };
        u64::from(byte) | u64::from(byte == ERROR) << 8 | u64::from(byte == TERMINATE) << 9
    })
}

impl XauiReceiver {
    /// Clocks from `in_valid` to `out_valid`. The word that comes out is the one before.
    pub fn pipeline() -> usize {
        Receiver8b10b::latency() + Deskew::LATENCY + 2
    }
}

impl Logic for XauiReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.lane.len() {
            self.lane[i].sink.valid.next = self.sink.valid.val();
            self.lane[i].sink.data.next = self.sink.data[Lane(i)].val();
            self.lane_locks[i].next = self.lane[i].locked.val();
            if self.lane[i].source.valid.val() {
                self.history[i][..self.old_bits].next = self.history[i][18..].val();
                for k in 0..2usize {
                    self.history[i][self.old_bits + 9 * k..][..8].next =
                        self.lane[i].source.data[Lane(k)].val();
                    self.history[i][self.old_bits + 9 * k + 8].next =
                        self.lane[i].source.ctrl[k].val();
                }
            }
            self.aligner[i].bits.next = self.history[i].val();
            self.aligner[i].lag.next = self.deskew.delays[Lane(i)].val();
            for k in 0..2usize {
                self.deskew.found[Lane(i)][k].next = self.lane[i].source.ctrl[k].val()
                    && self.lane[i].source.data[Lane(k)].val() == self.align.val();
                self.characters[Lane(4 * k + i)].next = self.aligner[i].word[9 * k..][..9].val();
            }
        }
        self.deskew.valid.next = self.lane[0].source.valid.val();
        self.deskew.lanes_are_locked.next = self.lane_locks.val().all();

        for i in 0..8usize {
            self.control_table[i].key[..2].next = self.characters[Lane(i)][..2].val();
            self.control_table[i].key[2..].next = self.characters[Lane(i)][5..8].val();
            if self.characters[Lane(i)][0].val() {
                self.control_table[i].key[2].next = self.characters[Lane(i)][2].val();
            }
            self.fresh[Lane(i)].next = self.characters[Lane(i)][..8].val();
            self.fresh_marks[i].next = self.characters[Lane(i)][8].val();
            self.fresh_errors[i].next = false;
            self.fresh_ends[i].next = false;
            if self.deskew.is_aligned.val() && self.characters[Lane(i)][8].val() {
                self.fresh[Lane(i)].next = self.control_table[i].value[..8].val();
                self.fresh_errors[i].next = self.control_table[i].value[8].val();
                self.fresh_ends[i].next = self.control_table[i].value[9].val();
            }
        }
        self.has_fresh.next = !self.rst.val() && self.deskew.source.valid.val();
        self.is_aligned.next = !self.rst.val() && self.deskew.is_aligned.val();

        if self.has_fresh.val() {
            self.held.next = self.fresh.val();
            self.held_marks.next = self.fresh_marks.val();
            self.held_errors[0].next = self.fresh_errors[..4].val().any();
            self.held_errors[1].next = self.fresh_errors[4..].val().any();
            self.held_ends.next = self.fresh_ends.val();
        }
        if self.rst.val() || (self.has_fresh.val() && !self.is_aligned.val()) {
            self.held.next = self.fault.val();
            self.held_marks.next = self.fault_marks.val();
            self.held_ends.next = 0.into();
        }
        comment!("A wrong bit may show only as a disparity error just after the frame's end.");
        self.doubtful[0].next = self.held_errors.val().any();
        self.doubtful[1].next = self.held_errors[1].val() || self.fresh_errors[..4].val().any();
        self.source.data.next = self.held.val();
        self.source.ctrl.next = self.held_marks.val();
        for i in 0..8usize {
            if self.held_ends[i].val() && self.doubtful[i / 4].val() {
                self.source.data[Lane(i)][..2].next = self.error_ending.val();
            }
        }
        self.source.valid.next = self.has_fresh.val();
        self.locked.next = !self.rst.val() && self.is_aligned.val();
    }
}
