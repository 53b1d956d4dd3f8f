//! From rows and flags to the words of the payload.

use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::prelude::*;

block! {
    /// Joins flags and rows into one run of bits. Each beat of rows gives a word, and each flag
    /// leaves one more bit waiting. The flag that makes those a whole word needs a clock of its own,
    /// so its group must follow a clock without a beat.
    pub struct PayloadPacker(width: usize) {
        /// The first beat of a group has its flag.
        pub sink: Stream<In> = Layout::data(width).first().flag(),
        beat: Reg = width,
        has_beat: FlagDelay = Clocks(1),
        flag: BitDelay = Clocks(1),
        /// The flag goes in before the beat.
        has_flag: FlagDelay = Clocks(1),
        /// The bits that may be waiting.
        earlier: Delay = Clocks(1).of(width - 1),
        waiting: Reg = index_bits(width),
        starts_group: Wire,
        flag_ends_word: Wire,
        aligner: Aligner = Aligner::new(width, width - 1, 1),
        pub source: Stream<Out> = Layout::data(width).marks_delayed(beside(&aligner)),
        width: usize = width,
        pub latency: usize = (&beat, &source).latency(),
    }
}

impl Logic for PayloadPacker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: hold the beat, and count the bits that the flags leave waiting.");
        if self.sink.valid.val() {
            self.beat.next = self.sink.data.val();
        }
        self.has_beat.next = self.sink.valid.val();
        self.earlier.next = self.beat[1..].val();
        self.flag.next = self.sink.flag.val();
        self.starts_group.next = self.sink.valid.val() && self.sink.first.val();
        self.flag_ends_word.next = self.starts_group.val() && self.waiting.val().all();
        self.has_flag.next = self.starts_group.val() && !self.flag_ends_word.val();
        if self.rst.val() {
            self.waiting.next = 0.into();
        } else if self.has_flag.val() || self.flag_ends_word.val() {
            self.waiting.next = self.waiting.val() + 1;
        }

        comment!("Step 2: cut a word out of those bits, any flag and the beat.");
        self.aligner.bits[..self.width - 1].next = self.earlier.val();
        if self.has_flag.val() {
            self.aligner.bits[self.width - 1].next = self.flag.val();
            self.aligner.bits[self.width..].next = self.beat[..self.width - 1].val();
        } else {
            self.aligner.bits[self.width - 1..].next = self.beat.val();
        }
        if self.flag_ends_word.val() {
            self.aligner.bits[self.width - 1].next = self.sink.flag.val();
        }
        self.aligner.lag.next = self.waiting.val();
        self.source.valid.next = self.has_beat.val() || self.flag_ends_word.val();
        self.source.data.next = self.aligner.word.val();
    }
}

block! {
    /// Tells when to take no beat, so that the packer has its clock for a word that a flag ends.
    pub struct FlagPause(width: usize, group_beats: usize) {
        pub takes_beat: Wire<In>,
        pub pauses: FlagDelay<Out> = Clocks(1),
        /// Through as many groups as a word has bits.
        beats: FrameCounter = FrameCounter::new(width * group_beats),
        before_last_group: Const =
            Word::new(beats.index.width(), ((width - 1) * group_beats - 1) as u64),
    }
}

impl Logic for FlagPause {
    #[hdl_gen]
    fn update(&mut self) {
        self.beats.valid.next = self.takes_beat.val();
        self.beats.restart.next = false;
        self.pauses.next =
            self.takes_beat.val() && self.beats.index.val() == self.before_last_group.val();
    }
}
