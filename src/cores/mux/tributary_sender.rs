//! What each tributary has to itself in the sender.

use super::elastic_store::ElasticStore;
use super::options::MuxPlan;
use super::pacer::WORD_BITS;
use super::stuffer::Stuffer;
use super::turns::most_bits_a_word;
use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;
use crate::model::mux::multiplexer::{ALARM_FRAMES, store_depth};
use crate::model::mux::{FRAME_BITS, SCRAMBLER_TAPS};

block! {
    /// Takes one tributary from its own clock to its own shift register, which moves only for the
    /// bits that it has on the line.
    pub struct TributarySender(plan: &MuxPlan, index: usize) {
        let format = plan.format;
        pub tributary_clock: Wire<In>,
        pub tributary_data: Wire<In>,
        /// What the X bit is to say.
        pub signal: Option<Wire<In>> = format.is_stuffed.then_some(()),
        /// Asks for the bits of a word that are set in its data.
        pub sink: Stream<In> = WORD_BITS,
        /// The latest line bits, the newest lowest. A word's are all there after five clocks.
        pub line_bits: Bus<Out> = most_bits_a_word(&plan.slots, index),
        pub alarm: FlagDelay<Out> = Clocks(1),
        /// Two stages against metastability, and the sample before.
        clock_samples: Reg = 3,
        /// Two more, so that the data may change at either edge of its clock.
        data_samples: Reg = 4,
        store: ElasticStore = ElasticStore::new(store_depth(&plan.slots, format, index)),
        /// The clocks in which a bit is still to be sent, the present one lowest.
        steps: Reg = WORD_BITS,
        stuffer: Option<Stuffer> = format.is_stuffed.then(Stuffer::new),
        /// Times the alarm where there are no frames.
        timer: Option<FrameCounter> = (!format.is_stuffed).then(|| FrameCounter::new(FRAME_BITS)),
        plain: Wire,
        frame_tick: Wire,
        is_scrambled: bool = format.is_scrambled,
        shift_register: Reg = if is_scrambled { SCRAMBLER_TAPS[1] } else { line_bits.width() },
        start: Const = Word::new(shift_register.width(), format.scrambler_start(index).into()),
        near_tap: usize = SCRAMBLER_TAPS[0],
        top: usize = shift_register.width() - 1,
        alarm_left: Reg = index_bits(ALARM_FRAMES + 1),
        alarm_frames: Const = Word::new(alarm_left.width(), ALARM_FRAMES as u64),
        /// From a word's last step to its bits.
        pub latency: usize = shift_register.latency(),
    }
}

impl Logic for TributarySender {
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

        comment!("Step 2: take a bit for each that the tributary has in the word.");
        if self.rst.val() {
            self.steps.next = 0.into();
        } else if self.sink.valid.val() {
            self.steps.next = self.sink.data.val();
        } else {
            self.steps.next = self.steps[1..].val();
        }
        if self.stuffer.is_some {
            self.stuffer.step.next = self.steps[0].val();
            self.stuffer.information.next = self.store.oldest.val();
            self.stuffer.is_behind.next = !self.store.fill[self.store.fill.width() - 1].val();
            self.stuffer.signal.next = self.signal.val();
            self.store.read.next = self.steps[0].val() && self.stuffer.is_information.val();
            self.plain.next = self.stuffer.framed.val();
            self.frame_tick.next = self.stuffer.sends_f2.val();
        } else {
            self.timer.valid.next = self.steps[0].val();
            self.timer.restart.next = false;
            self.store.read.next = self.steps[0].val();
            self.plain.next = self.store.oldest.val();
            self.frame_tick.next = self.steps[0].val() && self.timer.last.val();
        }

        comment!("Step 3: shift it in.");
        if self.rst.val() {
            self.shift_register.next = self.start.val();
        } else if self.steps[0].val() {
            if self.is_scrambled {
                comment!("The register is also that of the scrambler, x^10 + x^7 + 1.");
                self.shift_register[0].next = (self.plain.val()
                    != self.shift_register[self.near_tap - 1].val())
                    != self.shift_register[self.top].val();
            } else {
                self.shift_register[0].next = self.plain.val();
            }
            self.shift_register[1..].next = self.shift_register[..self.top].val();
        }
        self.line_bits.next = self.shift_register[..self.line_bits.width()].val();

        comment!("Step 4: keep the alarm up for some frames after a slip or a loss.");
        if self.frame_tick.val() {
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
