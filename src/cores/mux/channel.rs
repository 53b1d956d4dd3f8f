//! What each tributary has to itself: a stuffer in the sender, and a destuffer in the receiver.

use super::elastic_store::ElasticStore;
use super::frame_place::FramePlace;
use crate::hdl::prelude::*;
use crate::model::mux::SCRAMBLER_TAPS;
use crate::model::mux::multiplexer::{ALARM_FRAMES, STORE_DEPTH};

block! {
    /// Brings one tributary to the common rate, framed and scrambled.
    pub struct Stuffer() {
        pub tributary_clock: Wire<In>,
        pub tributary_data: Wire<In>,
        pub signal: Wire<In>,
        pub step: Wire<In>,
        /// A clock after its step.
        pub line_bit: Wire<Out>,
        pub alarm: Flag<Out>,
        /// Two stages against metastability, and the sample before.
        clock_samples: Reg = 3,
        /// Two more, so that the data may change at either edge of its clock.
        data_samples: Reg = 4,
        store: ElasticStore = ElasticStore::new(STORE_DEPTH),
        place: FramePlace = FramePlace::new(),
        stuffs: Flag,
        is_stuffing: Wire,
        framed: Wire,
        history: Reg = SCRAMBLER_TAPS[1],
        alarm_frames: Reg = index_bits(ALARM_FRAMES + 1),
        near_tap: usize = SCRAMBLER_TAPS[0],
        full_alarm: usize = ALARM_FRAMES,
    }
}

impl Logic for Stuffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.clock_samples[0].next = self.tributary_clock.val();
        self.clock_samples[1..].next = self.clock_samples[..2].val();
        self.data_samples[0].next = self.tributary_data.val();
        self.data_samples[1..].next = self.data_samples[..3].val();
        self.place.step.next = self.step.val();
        self.is_stuffing.next = self.place.may_be_stuffing.val() && self.stuffs.val();
        self.store.write.next = self.clock_samples[1].val() && !self.clock_samples[2].val();
        self.store.written.next = self.data_samples[3].val();
        self.store.read.next =
            self.step.val() && !self.place.is_overhead.val() && !self.is_stuffing.val();
        if !self.place.is_overhead.val() {
            self.framed.next = self.store.oldest.val() || self.is_stuffing.val();
        } else if self.place.row[4].val() {
            self.framed.next = self.signal.val();
        } else {
            self.framed.next =
                self.place.row[0].val() || (self.stuffs.val() && !self.place.row[2].val());
        }
        if self.step.val() {
            self.history[0].next = (self.framed.val() != self.history[self.near_tap - 1].val())
                != self.history[self.history.width() - 1].val();
            self.history[1..].next = self.history[..self.history.width() - 1].val();
        }
        self.line_bit.next = self.history[0].val();

        if self.step.val() && self.place.is_overhead.val() {
            if self.place.row[0].val() {
                self.stuffs.next = !self.store.fill[self.store.fill.width() - 1].val();
            }
            if self.place.row[2].val() && !self.store.is_running.val() {
                self.alarm_frames.next = self.full_alarm.into();
            } else if self.place.row[2].val() && self.alarm_frames.val().any() {
                self.alarm_frames.next = self.alarm_frames.val() - 1;
            }
        }
        if self.store.slips.val() {
            self.alarm_frames.next = self.full_alarm.into();
        }
        self.alarm.next = !self.rst.val() && self.alarm_frames.val().any();
        if self.rst.val() {
            self.clock_samples.next = 7.into();
            self.data_samples.next = 0.into();
            self.history.next = 0.into();
            self.alarm_frames.next = 0.into();
        }
    }
}

block! {
    /// Tells one tributary's information from overhead and stuffing.
    pub struct Destuffer() {
        /// The next step begins a frame.
        pub restart: Wire<In>,
        pub is_locked: Wire<In>,
        pub step: Wire<In>,
        pub framed: Wire<In>,
        /// The bit of the step before is one of information.
        pub gives: Flag<Out>,
        pub signal: Flag<Out>,
        place: FramePlace = FramePlace::new(),
        controls: Reg = 3,
        is_stuffed: Wire,
    }
}

impl Logic for Destuffer {
    #[hdl_gen]
    fn update(&mut self) {
        self.place.rst.next = self.rst.val() || self.restart.val();
        self.place.step.next = self.step.val();
        if self.step.val() && self.place.is_overhead.val() {
            for i in 0..3usize {
                if self.place.row[2 * i + 1].val() {
                    self.controls[i].next = self.framed.val();
                }
            }
            if self.place.row[4].val() && self.is_locked.val() {
                self.signal.next = self.framed.val();
            }
        }
        self.is_stuffed.next = self.controls[..2].val().all()
            || (self.controls[..2].val().any() && self.controls[2].val());
        self.gives.next = self.step.val()
            && self.is_locked.val()
            && !self.place.is_overhead.val()
            && !(self.place.may_be_stuffing.val() && self.is_stuffed.val());
        if self.rst.val() {
            self.gives.next = false;
            self.signal.next = false;
        }
    }
}
