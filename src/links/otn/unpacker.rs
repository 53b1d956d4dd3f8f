//! From the words of the payload back to rows and flags.

use super::mapping::Mapping;
use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::prelude::*;

block! {
    /// Takes the groups out of the payload, and marks those that cannot be trusted. Each word
    /// completes a beat of rows, save one word in which only the flags' bits are made up.
    pub struct PayloadUnpacker(mapping: Mapping) {
        width: usize = mapping.carrier.word_bits(),
        /// With in_error on a word from a row that the FEC could not correct.
        pub sink: Stream<In> = Layout::data(width).error(),
        /// The next flag comes `pointer` bits after the start of this word.
        pub realigns: Wire<In>,
        pub pointer: Bus<In> = index_bits(mapping.group_bits()),
        /// From the clock after `realigns`.
        pub is_aligned: Wire<In>,

        /// The last two words, and whether each is wrong.
        history: Reg = 2 * width,
        errors: Reg = 2,
        has_word: FlagDelay = Clocks(1),
        aligner: Aligner = Aligner::new(width + 1, width - 1, 1),
        /// The bits of the last word that come after the beat.
        lag: Reg = &aligner.lag,
        words_to_pass: Reg = pointer.width() - lag.width(),
        gives_beat: Wire,
        group_place: FrameCounter = FrameCounter::new(mapping.transcode.group_words()),
        /// The group has a wrong word before this beat, and with it.
        was_hit: Flag,
        is_hit: Wire,
        /// The group before was lost or wrong, and the descrambler carries that over.
        follows_damage: Flag,
        beat: Stream = Layout::marks().first().last().error().delayed(beside(&aligner)),
        /// The first beat of a group has its flag, and the last has out_error if it is damaged.
        pub source: Stream<Out> = Layout::data(width).first().last().flag().error(),
        pub latency: usize = (&history, &aligner).latency(),
    }
}

impl Logic for PayloadUnpacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep the last two words.");
        if self.sink.valid.val() {
            self.history[..self.width].next = self.history[self.width..].val();
            self.history[self.width..].next = self.sink.data.val();
            self.errors[0].next = self.errors[1].val();
            self.errors[1].next = self.sink.error.val();
        }
        self.has_word.next = self.sink.valid.val() && !self.realigns.val();

        comment!("Step 2: count the beats. Each group lies one bit later in the words.");
        self.gives_beat.next =
            self.has_word.val() && self.is_aligned.val() && !self.words_to_pass.val().any();
        self.group_place.rst.next = self.rst.val() || self.realigns.val();
        self.group_place.valid.next = self.gives_beat.val();
        self.group_place.restart.next = false;
        self.is_hit.next =
            self.errors.val().any() || (self.was_hit.val() && !self.group_place.first.val());
        if self.gives_beat.val() {
            self.was_hit.next = self.is_hit.val();
            if self.group_place.last.val() {
                self.lag.next = self.lag.val() - 1;
                self.words_to_pass[0].next = !self.lag.val().any();
                self.follows_damage.next = self.is_hit.val();
            }
        } else if self.has_word.val() {
            self.words_to_pass.next = self.words_to_pass.val() - 1;
        }
        if self.realigns.val() {
            self.lag.next = !self.pointer[..self.lag.width()].val();
            self.words_to_pass.next = self.pointer[self.lag.width()..].val();
            self.follows_damage.next = true;
        }

        comment!("Step 3: cut the beat, and the bit before it, out of the two words.");
        self.aligner.bits.next = self.history.val();
        self.aligner.lag.next = self.lag.val();
        self.beat.valid.next = self.gives_beat.val();
        self.beat.first.next = self.gives_beat.val() && self.group_place.first.val();
        self.beat.last.next = self.gives_beat.val() && self.group_place.last.val();
        self.beat.error.next = self.is_hit.val() || self.follows_damage.val();
        Marks::join(&mut self.beat, &mut self.source);
        self.source.flag.next = self.aligner.word[0].val();
        self.source.data.next = self.aligner.word[1..].val();
    }
}
