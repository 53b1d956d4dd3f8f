//! Finding the frames of a PON line, at all ten bit offsets at once.

use super::near_match::NearMatch;
use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{FRAME_WORDS, MISSES_TO_UNLOCK};

block! {
    /// Two delimiters a frame apart lock; four misses in a row unlock.
    /// Lock begins and ends at a delimiter, so only whole frames come out.
    pub struct DelimiterSearch() {
        pub valid: Wire<In>,
        pub bits: Bus<In> = 10,
        /// Once for each input word. The next three go with it.
        pub judged: Flag<Out>,
        pub locked: Flag<Out>,
        /// A frame that will come out follows this word.
        pub frame_follows: Flag<Out>,
        pub missed: Flag<Out>,
        pub source: Stream<Out> = Layout::marks(),
        /// The words after each delimiter, the next delimiter included.
        pub words: Bus<Out> = 10,
        history: Reg = BITS - 1,
        window: Bus = BITS + 9,
        comparer: Vec<NearMatch> = (0..10).map(|_| NearMatch::new()),
        compared: FlagDelay = Clocks(NearMatch::LATENCY),
        waiting: Delay = Clocks(NearMatch::LATENCY).of(19),
        hits: Bus = 10,
        has_hit: Wire,
        is_following: Flag,
        lag: Reg = 4,
        /// The same, with a bit for each value.
        chosen: Reg = 10,
        counter: FrameCounter = FrameCounter::new(FRAME_WORDS),
        misses: Reg = index_bits(MISSES_TO_UNLOCK),
        aligner: Aligner = Aligner::new(10, 9, 1),
        aligned: FlagDelay = Clocks(Aligner::latency(9)),
        most_misses: usize = MISSES_TO_UNLOCK - 1,
    }
}

impl DelimiterSearch {
    pub const JUDGING: usize = NearMatch::LATENCY + 1;

    pub fn latency() -> usize {
        NearMatch::LATENCY + Aligner::latency(9)
    }
}

impl Logic for DelimiterSearch {
    #[hdl_gen]
    fn update(&mut self) {
        self.window[..self.history.width()].next = self.history.val();
        self.window[self.history.width()..].next = self.bits.val();
        if self.valid.val() {
            self.history.next = self.window[10..].val();
        }
        for i in 0..10usize {
            self.comparer[i].bits.next = self.window[9 - i..][..self.history.width() + 1].val();
            self.hits[i].next = self.comparer[i].matches.val();
        }
        self.compared.next = self.valid.val();
        self.waiting.next = self.window[self.window.width() - 19..].val();

        self.counter.rst.next = !self.is_following.val();
        self.counter.valid.next = self.compared.val();
        self.counter.restart.next = false;
        self.has_hit.next = (self.hits.val() & self.chosen.val()).any();
        self.judged.next = self.compared.val();
        self.frame_follows.next = false;
        self.missed.next = false;
        if !self.is_following.val() {
            self.is_following.next = self.compared.val() && self.hits.val().any();
            self.lag.next = 0.into();
            for i in 0..10usize {
                self.chosen[i].next = self.hits[i].val() && !self.hits[..i].val().any();
                if self.hits[9 - i].val() {
                    self.lag.next = (9 - i).into();
                }
            }
        } else if self.compared.val() && self.counter.last.val() {
            self.missed.next = self.locked.val() && !self.has_hit.val();
            self.misses.next = (self.misses.val() + 1) * !self.has_hit.val();
            if self.has_hit.val() || (self.locked.val() && self.misses.val() != self.most_misses) {
                self.locked.next = true;
                self.frame_follows.next = true;
            } else {
                self.locked.next = false;
                self.is_following.next = false;
            }
        }
        self.aligner.bits.next = self.waiting.val();
        self.aligner.lag.next = self.lag.val();
        self.aligned.next = self.compared.val() && self.locked.val();
        self.source.valid.next = self.aligned.val();
        self.words.next = self.aligner.word.val();
        if self.rst.val() {
            self.history.next = 0.into();
            self.judged.next = false;
            self.locked.next = false;
            self.frame_follows.next = false;
            self.missed.next = false;
            self.is_following.next = false;
        }
    }
}
