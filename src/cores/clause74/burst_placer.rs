//! From a burst's place and pattern to the errors of each word.

use super::burst_locator::PLACE_BITS;
use crate::cores::common::Aligner;
use crate::hdl::prelude::*;
use crate::model::clause74::LONGEST_BURST;

block! {
    /// Gives the errors of a frame's words, in consecutive clocks.
    pub struct BurstPlacer(word_bits: usize) {
        /// Starts a frame. `in_flag` says that it has a burst.
        pub sink: Stream<In> = Layout::marks().flag(),
        /// From the end of the frame's first word to the first wrong bit, signed.
        pub first_distance: Bus<In> = PLACE_BITS,
        pub burst: Bus<In> = LONGEST_BURST,
        pub errors: Reg<Out> = word_bits,

        /// The same for the present word. It turns negative in the one in which the burst starts.
        distance: Reg = PLACE_BITS,
        word_bits: Const = Word::new(PLACE_BITS, word_bits as u64),
        pattern: Reg = LONGEST_BURST,
        is_ahead: Flag,
        starts_here: Wire,
        offset: Reg = index_bits(errors.width()),
        /// The pattern in that word, and zero in the others.
        starting: Reg = LONGEST_BURST,
        shifter: Aligner = Aligner::new(errors.width() + LONGEST_BURST - 1, errors.width() - 1, 1),
        /// What the burst has in the next word.
        spill: Reg = LONGEST_BURST - 1,
        width: usize = errors.width(),
        offset_bits: usize = offset.width(),
        word_bits_low: Const = word_bits.val().resized(offset_bits),
        pub latency: usize = (&distance, &offset, &shifter, &errors).latency(),
    }
}

impl Logic for BurstPlacer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the words up to the burst.");
        self.starts_here.next =
            self.is_ahead.val() && self.distance[self.distance.width() - 1].val();
        if self.sink.valid.val() {
            self.distance.next = self.first_distance.val();
            self.pattern.next = self.burst.val();
            self.is_ahead.next = self.sink.flag.val();
        } else {
            self.distance.next = self.distance.val() - self.word_bits.val();
            self.is_ahead.next = self.is_ahead.val() && !self.starts_here.val();
        }
        if self.rst.val() {
            self.is_ahead.next = false;
        }

        comment!("Step 2: shift it to its place in that word and the next.");
        self.starting.next = self.pattern.val() * self.starts_here.val();
        self.offset.next = (self.distance[..self.offset_bits].val() + self.word_bits_low.val())
            * self.starts_here.val();
        self.shifter.lag.next = self.offset.val();
        self.shifter.bits.next = 0.into();
        self.shifter.bits[self.width - 1..][..self.starting.width()].next = self.starting.val();
        self.spill.next = self.shifter.word[self.width..].val();
        self.errors.next = self.shifter.word[..self.width].val();
        self.errors[..self.spill.width()].next =
            self.shifter.word[..self.spill.width()].val() | self.spill.val();
    }
}
