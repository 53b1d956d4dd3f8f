//! `xaui-rx`.

use super::deskew::LaneDeskew;
use super::lane_delay::LaneDelay;
use crate::cores::code8b10b::receiver::Receiver8b10b;

use crate::hdl::parts::{Lookup, Title};
use crate::hdl::prelude::*;
use crate::model::code8b10b::Character;
use crate::model::code8b10b::receiver::SyncRule;
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::{ERROR, IDLE, TERMINATE};
use crate::model::xaui::{ALIGN, LANE_BITS, LANES, SKIP, is_passed};

/// A word is held until the next has shown whether its terminate is sound.
pub const HELD_WORDS: usize = 1;

block! {
    /// Synchronises and deskews four lanes of 8b/10b, and gives two columns of XGMII in a clock.
    /// Without alignment it gives local fault.
    pub struct XauiReceiver() {
        pub sink: Stream<In> = Shape::lanes(LANES, LANE_BITS),
        pub source: Stream<Out> = Layout::data(Shape::lanes(8, 8)).ctrl(8).registered(),
        pub locked: FlagDelay<Out> = beside(&source),
        lane: Vec<Receiver8b10b> =
            (0..LANES).map(|_| Receiver8b10b::new(SyncRule::Clause48, 2)),
        lane_locks: Bus = LANES,
        align: Const = Word::new(8, ALIGN.byte.into()),
        deskew: LaneDeskew = LaneDeskew::new(),
        delay: Vec<LaneDelay> = (0..LANES).map(|_| LaneDelay::new()),
        /// The deskewed characters, in the order of XGMII.
        bytes: Bus = &source.data,
        controls: Bus = &source.ctrl,
        control_table: Vec<Lookup> = (0..8).map(|_| control_table()),
        fresh: Stream = source.layout().registered(),
        fresh_errors: Delay = beside(&fresh).of(8),
        fresh_terminates: Delay = beside(&fresh).of(8),
        is_aligned: FlagDelay = beside(&fresh),
        held_data: Reg = &source.data,
        held_ctrl: Reg = &source.ctrl,
        /// A bit for each column.
        held_errors: Reg = 2,
        held_terminates: Reg = 8,
        local_fault_data: Const = Word::new(64, Xgmii::LOCAL_FAULT.data),
        local_fault_ctrl: Const = Word::new(8, Xgmii::LOCAL_FAULT.ctrl.into()),
        /// For each held column: it or the next has an error.
        doubtful: Bus = 2,
        /// The two bits in which an error differs from a terminate.
        error_ending: Const = Word::new(2, ERROR.into()),
        /// From `in_valid` to `out_valid`. The word that comes out is the one before.
        pub latency: usize = (&lane[0], &deskew, &fresh, &source).latency(),
    }
}

/// Of the twelve K characters that a lane gives, the low two bits and the high three tell all apart.
fn control_table() -> Lookup {
    let summary = "For five bits of a K character, from bit 0 up: its XGMII byte; that is an \
        error; it is a terminate.";
    Lookup::new(Title::new("k_character_to_xgmii", summary), 5, 10, |key| {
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

impl Logic for XauiReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: decode each lane, and measure the skew by its K28.3.");
        for i in 0..self.lane.len() {
            self.lane[i].sink.valid.next = self.sink.valid.val();
            self.lane[i].sink.data.next = self.sink.data[Lane(i)].val();
            self.lane_locks[i].next = self.lane[i].locked.val();
            for k in 0..2usize {
                self.deskew.sink.data[Lane(i)][k].next = self.lane[i].source.ctrl[k].val()
                    && self.lane[i].source.data[Lane(k)].val() == self.align.val();
            }
        }
        self.deskew.sink.valid.next = self.lane[0].source.valid.val();
        self.deskew.lanes_are_locked.next = self.lane_locks.val().all();

        comment!("Step 2: delay each lane, and gather the columns.");
        for i in 0..self.delay.len() {
            Stream::join(&mut self.lane[i].source, &mut self.delay[i].sink);
            self.delay[i].columns.next = self.deskew.delays[Lane(i)].val();
            for k in 0..2usize {
                self.bytes[Lane(4 * k + i)].next = self.delay[i].bytes[Lane(k)].val();
                self.controls[4 * k + i].next = self.delay[i].controls[k].val();
            }
        }

        comment!("Step 3: turn K characters into those of XGMII.");
        Marks::join(&mut self.deskew.source, &mut self.fresh);
        self.is_aligned.next = self.deskew.is_aligned.val();
        self.fresh.data.next = self.bytes.val();
        self.fresh.ctrl.next = self.controls.val();
        self.fresh_errors.next = 0.into();
        self.fresh_terminates.next = 0.into();
        for i in 0..8usize {
            self.control_table[i].key[..2].next = self.bytes[Lane(i)][..2].val();
            self.control_table[i].key[2..].next = self.bytes[Lane(i)][5..].val();
            if self.bytes[Lane(i)][0].val() {
                self.control_table[i].key[2].next = self.bytes[Lane(i)][2].val();
            }
            if self.deskew.is_aligned.val() && self.controls[i].val() {
                self.fresh.data[Lane(i)].next = self.control_table[i].value[..8].val();
                self.fresh_errors[i].next = self.control_table[i].value[8].val();
                self.fresh_terminates[i].next = self.control_table[i].value[9].val();
            }
        }

        comment!("Step 4: hold the word, or local fault, until the next one comes.");
        if self.fresh.valid.val() {
            self.held_data.next = self.fresh.data.val();
            self.held_ctrl.next = self.fresh.ctrl.val();
            self.held_errors[0].next = self.fresh_errors[..4].val().any();
            self.held_errors[1].next = self.fresh_errors[4..].val().any();
            self.held_terminates.next = self.fresh_terminates.val();
        }
        if self.rst.val() || (self.fresh.valid.val() && !self.is_aligned.val()) {
            self.held_data.next = self.local_fault_data.val();
            self.held_ctrl.next = self.local_fault_ctrl.val();
            self.held_terminates.next = 0.into();
        }

        comment!("Step 5: spoil a terminate before an error, as a wrong bit may show that late.");
        self.doubtful[0].next = self.held_errors.val().any();
        self.doubtful[1].next = self.held_errors[1].val() || self.fresh_errors[..4].val().any();
        self.source.data.next = self.held_data.val();
        self.source.ctrl.next = self.held_ctrl.val();
        for i in 0..8usize {
            if self.held_terminates[i].val() && self.doubtful[i / 4].val() {
                self.source.data[Lane(i)][..2].next = self.error_ending.val();
            }
        }
        Marks::join(&mut self.fresh, &mut self.source);
        self.locked.next = self.is_aligned.val();
    }
}
