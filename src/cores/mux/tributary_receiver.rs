//! What each tributary has to itself in the receiver.

use super::destuffer::Destuffer;
use super::options::MuxPlan;
use super::pacer::WORD_BITS;
use super::turns::most_bits_a_word;
use crate::hdl::prelude::*;
use crate::model::mux::SCRAMBLER_TAPS;

block! {
    /// Loads one tributary's bits of each word into its own shift register, and gives its
    /// information. A bit leaves the register in the clock of its place in the word.
    pub struct TributaryReceiver(plan: &MuxPlan, index: usize) {
        let format = plan.format;
        /// Its bits of a word, the earliest lowest.
        pub sink: Stream<In> = most_bits_a_word(&plan.slots, index),
        /// Their places in the word.
        pub owned: Bus<In> = WORD_BITS,
        /// These two go with the clocks in which the bits leave the register.
        pub frame_ends: Wire<In>,
        pub is_locked: Wire<In>,
        pub source: Stream<Out> = Layout::data(1).registered(),
        /// The latest X bit.
        pub signal: Wire<Out>,
        /// An F bit was wrong in the last frame of the line.
        pub was_misframed: Wire<Out>,
        let watches = plan.watches_every_frame();
        /// These three are those of the framing watch.
        pub has_frame: Option<Wire<In>> = watches.then_some(()),
        pub is_lost: Option<Wire<Out>> = watches.then_some(()),
        pub was_lost: Option<Wire<Out>> = watches.then_some(()),
        shift_register: Reg = &sink.data,
        /// The clocks in which a bit is still to leave, the present one lowest.
        steps: Reg = WORD_BITS,
        /// The descrambler's: the latest line bits, the newest lowest.
        history: Option<Reg> = format.is_scrambled.then_some(SCRAMBLER_TAPS[1]),
        near_tap: usize = SCRAMBLER_TAPS[0],
        far_tap: usize = SCRAMBLER_TAPS[1],
        plain: Bus = 1,
        checks_framing: bool = watches,
        destuffer: Option<Destuffer> = format.is_stuffed.then(|| Destuffer::new(checks_framing)),
        pub latency: usize = (&shift_register, &source).latency(),
    }
}

impl Logic for TributaryReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: load the bits, and shift them out.");
        if self.sink.valid.val() {
            self.shift_register.next = self.sink.data.val();
            self.steps.next = self.owned.val();
        } else {
            if self.steps[0].val() {
                self.shift_register[..self.sink.data.width() - 1].next =
                    self.shift_register[1..].val();
            }
            self.steps.next = self.steps[1..].val();
        }
        if self.rst.val() {
            self.steps.next = 0.into();
        }
        if self.history.is_some {
            comment!("Undo x^10 + x^7 + 1.");
            self.plain[0].next = (self.shift_register[0].val()
                != self.history[self.near_tap - 1].val())
                != self.history[self.far_tap - 1].val();
            if self.rst.val() {
                self.history.next = 0.into();
            } else if self.steps[0].val() {
                self.history[0].next = self.shift_register[0].val();
                self.history[1..].next = self.history[..self.far_tap - 1].val();
            }
        } else {
            self.plain[0].next = self.shift_register[0].val();
        }

        comment!("Step 2: give those that are information.");
        if self.destuffer.is_some {
            self.destuffer.sink.valid.next = self.steps[0].val();
            self.destuffer.sink.data.next = self.plain.val();
            self.destuffer.restart.next = self.frame_ends.val();
            self.destuffer.is_locked.next = self.is_locked.val();
        }
        if self.checks_framing {
            self.destuffer.has_frame.next = self.has_frame.val();
            self.is_lost.next = self.destuffer.is_lost.val();
            self.was_lost.next = self.destuffer.was_lost.val();
        }
        self.signal.next = self.destuffer.is_some && self.destuffer.signal.val();
        self.was_misframed.next = self.checks_framing && self.destuffer.was_misframed.val();
        self.source.valid.next = self.steps[0].val()
            && self.is_locked.val()
            && (!self.destuffer.is_some || self.destuffer.is_information.val());
        self.source.data.next = self.plain.val();
    }
}
