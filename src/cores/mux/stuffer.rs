//! What each tributary has to itself in the sender.

use super::elastic_store::ElasticStore;
use super::frame_position::FramePosition;
use crate::hdl::prelude::*;
use crate::model::mux::SCRAMBLER_TAPS;
use crate::model::mux::multiplexer::{ALARM_FRAMES, STORE_DEPTH};

block! {
    /// Brings one tributary to the common rate by positive stuffing, framed and scrambled.
    pub struct Stuffer() {
        pub tributary_clock: Wire<In>,
        pub tributary_data: Wire<In>,
        /// What the X bit is to say.
        pub signal: Wire<In>,
        /// Asks for a line bit.
        pub step: Wire<In>,
        /// A clock after its step.
        pub line_bit: Wire<Out>,
        pub alarm: FlagDelay<Out> = Clocks(1),
        /// Two stages against metastability, and the sample before.
        clock_samples: Reg = 3,
        /// Two more, so that the data may change at either edge of its clock.
        data_samples: Reg = 4,
        store: ElasticStore = ElasticStore::new(STORE_DEPTH),
        position: FramePosition = FramePosition::new(),
        sends_overhead: Wire,
        /// The store was less than half full at this frame's F1.
        frame_is_stuffed: Flag,
        is_stuffing: Wire,
        framed: Wire,
        /// The latest line bits, the newest lowest.
        history: Reg = SCRAMBLER_TAPS[1],
        near_tap: usize = SCRAMBLER_TAPS[0],
        alarm_left: Reg = index_bits(ALARM_FRAMES + 1),
        alarm_frames: Const = Word::new(alarm_left.width(), ALARM_FRAMES as u64),
        pub latency: usize = history.latency(),
    }
}

impl Logic for Stuffer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sample the tributary, and store a bit as its clock rises.");
        self.clock_samples[0].next = self.tributary_clock.val();
        self.clock_samples[1..].next = self.clock_samples[..2].val();
        self.data_samples[0].next = self.tributary_data.val();
        self.data_samples[1..].next = self.data_samples[..3].val();
        if self.rst.val() {
            self.clock_samples.next = 0b111.into();
            self.data_samples.next = 0.into();
        }
        self.store.sink.valid.next = self.clock_samples[1].val() && !self.clock_samples[2].val();
        self.store.sink.data.next = self.data_samples[3..].val();

        comment!("Step 2: choose the bit of the frame: information, stuffing, X, F or D.");
        self.position.step.next = self.step.val();
        self.sends_overhead.next = self.step.val() && self.position.is_overhead.val();
        if self.sends_overhead.val() && self.position.in_f1_row.val() {
            self.frame_is_stuffed.next = !self.store.fill[self.store.fill.width() - 1].val();
        }
        self.is_stuffing.next = self.position.may_be_stuffing.val() && self.frame_is_stuffed.val();
        self.store.read.next =
            self.step.val() && !self.position.is_overhead.val() && !self.is_stuffing.val();
        if !self.position.is_overhead.val() {
            self.framed.next = self.store.oldest.val() || self.is_stuffing.val();
        } else if self.position.in_x_row.val() {
            self.framed.next = self.signal.val();
        } else {
            self.framed.next = self.position.in_f1_row.val()
                || (self.frame_is_stuffed.val() && !self.position.in_f2_row.val());
        }

        comment!("Step 3: scramble with x^10 + x^7 + 1.");
        if self.rst.val() {
            self.history.next = 0.into();
        } else if self.step.val() {
            self.history[0].next = (self.framed.val() != self.history[self.near_tap - 1].val())
                != self.history[self.history.width() - 1].val();
            self.history[1..].next = self.history[..self.history.width() - 1].val();
        }
        self.line_bit.next = self.history[0].val();

        comment!("Step 4: keep the alarm up for some frames after a slip or a loss.");
        if self.sends_overhead.val() && self.position.in_f2_row.val() {
            if !self.store.is_running.val() {
                self.alarm_left.next = self.alarm_frames.val();
            } else if self.alarm_left.val().any() {
                self.alarm_left.next = self.alarm_left.val() - 1;
            }
        }
        if self.rst.val() {
            self.alarm_left.next = 0.into();
        } else if self.store.slips.val() {
            self.alarm_left.next = self.alarm_frames.val();
        }
        self.alarm.next = self.alarm_left.val().any();
    }
}
