//! What each tributary has to itself: a stuffer in the sender, and a destuffer in the receiver.

use super::elastic_store::ElasticStore;
use super::frame_place::FramePlace;
use crate::hdl::prelude::*;
use crate::model::mux::SCRAMBLER_TAPS;
use crate::model::mux::multiplexer::{ALARM_FRAMES, STORE_DEPTH};

#[derive(LogicBlock)]
pub struct Stuffer {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub tributary_clock: Wire<In>,
    pub tributary_data: Wire<In>,
    pub signal: Wire<In>,
    pub step: Wire<In>,
    /// A clock after its step.
    pub line_bit: Wire<Out>,
    pub alarm: Flag<Out>,
    /// Two stages against metastability, and the sample before.
    clock_samples: Reg,
    /// Two more, so that the data may change at either edge of its clock.
    data_samples: Reg,
    store: ElasticStore,
    place: FramePlace,
    stuffs: Flag,
    is_stuffing: Wire,
    framed: Wire,
    history: Reg,
    alarm_frames: Reg,
    near_tap: Size,
    full_alarm: Size,
}

impl Stuffer {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            tributary_clock: Wire::new(),
            tributary_data: Wire::new(),
            signal: Wire::new(),
            step: Wire::new(),
            line_bit: Wire::new(),
            alarm: Flag::new(),
            clock_samples: Reg::new(3),
            data_samples: Reg::new(4),
            store: ElasticStore::new(STORE_DEPTH),
            place: FramePlace::new(),
            stuffs: Flag::new(),
            is_stuffing: Wire::new(),
            framed: Wire::new(),
            history: Reg::new(SCRAMBLER_TAPS[1]),
            alarm_frames: Reg::new(index_bits(ALARM_FRAMES + 1)),
            near_tap: Size::new(SCRAMBLER_TAPS[0]),
            full_alarm: Size::new(ALARM_FRAMES),
        }
    }
}

impl Logic for Stuffer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("stuffer: Brings one tributary to the common rate, framed and scrambled.");
        clock!(
            self,
            clock,
            alarm,
            clock_samples,
            data_samples,
            store,
            place,
            stuffs,
            history,
            alarm_frames
        );
        self.clock_samples[0].next = self.tributary_clock.val();
        self.clock_samples[1..].next = self.clock_samples[..2].val();
        self.data_samples[0].next = self.tributary_data.val();
        self.data_samples[1..].next = self.data_samples[..3].val();
        self.place.rst.next = self.rst.val();
        self.place.step.next = self.step.val();
        self.is_stuffing.next = self.place.may_be_stuffing.val() && self.stuffs.val();
        self.store.rst.next = self.rst.val();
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
            self.history[0].next = (self.framed.val()
                != self.history[self.near_tap.val() - 1].val())
                != self.history[self.history.width() - 1].val();
            self.history[1..].next = self.history[..self.history.width() - 1].val();
        }
        self.line_bit.next = self.history[0].val();

        if self.step.val() && self.place.is_overhead.val() {
            if self.place.row[0].val() {
                self.stuffs.next = !self.store.fill[self.store.fill.width() - 1].val();
            }
            if self.place.row[2].val() && !self.store.is_running.val() {
                self.alarm_frames.next = self.full_alarm.val().into();
            } else if self.place.row[2].val() && self.alarm_frames.val().any() {
                self.alarm_frames.next = self.alarm_frames.val() - 1;
            }
        }
        if self.store.slips.val() {
            self.alarm_frames.next = self.full_alarm.val().into();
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

#[derive(LogicBlock)]
pub struct Destuffer {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    /// The next step begins a frame.
    pub restart: Wire<In>,
    pub is_locked: Wire<In>,
    pub step: Wire<In>,
    pub framed: Wire<In>,
    /// The bit of the step before is one of information.
    pub gives: Flag<Out>,
    pub signal: Flag<Out>,
    place: FramePlace,
    controls: Reg,
    is_stuffed: Wire,
}

impl Destuffer {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            restart: Wire::new(),
            is_locked: Wire::new(),
            step: Wire::new(),
            framed: Wire::new(),
            gives: Flag::new(),
            signal: Flag::new(),
            place: FramePlace::new(),
            controls: Reg::new(3),
            is_stuffed: Wire::new(),
        }
    }
}

impl Logic for Destuffer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("destuffer: Tells one tributary's information from overhead and stuffing.");
        clock!(self, clock, gives, signal, place, controls);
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
