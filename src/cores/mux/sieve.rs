//! Ruling out false places of the frame, all at once.

use super::pacer::WORD_BITS;
use crate::cores::common::FrameBuffer;
use crate::hdl::prelude::*;
use crate::model::mux::Slots;

block! {
    /// Remembers for every place in the frame whether it had the F bits in the last few frames.
    /// Words must be at least three clocks apart.
    pub struct FramingSieve(slots: &Slots) {
        let (frames, places) = (slots.sieved_frames(), WORD_BITS / slots.stride());
        pub valid: Wire<In>,
        /// These two come two clocks after their word, with a bit for each place in it.
        pub has_framing: Bus<In> = places,
        pub always_had_framing: Bus<Out> = places,
        /// What enters with a word is of the word before it.
        buffer: FrameBuffer = FrameBuffer::new(slots.frame_bits() / WORD_BITS - 1, places * frames),
        past: Bus = Shape::lanes(places, frames),
        is_read: FlagDelay = beside(&buffer),
        /// A frame may be half a word longer than the buffer.
        spare_places: usize = slots.frame_bits() % WORD_BITS / slots.stride(),
        /// The latest places, the oldest lowest. Each has its latest frame lowest.
        latest: Reg = Shape::lanes(places + spare_places, frames),
    }
}

impl Logic for FramingSieve {
    #[hdl_gen]
    fn update(&mut self) {
        self.buffer.valid.next = self.valid.val();
        self.buffer.entering.next = self.latest[..self.past.width()].val();
        self.past.next = self.buffer.leaving.val();
        self.is_read.next = self.valid.val();
        for i in 0..self.has_framing.width() {
            self.always_had_framing[i].next = self.past[Lane(i)].val().all();
        }
        if self.rst.val() {
            self.latest.next = 0.into();
        } else if self.is_read.val() {
            self.latest[..self.spare_places * self.past.lane_width()].next =
                self.latest[self.past.width()..].val();
            for i in 0..self.has_framing.width() {
                self.latest[Lane(self.spare_places + i)][0].next = self.has_framing[i].val();
                self.latest[Lane(self.spare_places + i)][1..].next =
                    self.past[Lane(i)][..self.past.lane_width() - 1].val();
            }
        }
    }
}
