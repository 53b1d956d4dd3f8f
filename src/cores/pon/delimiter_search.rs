//! Finding the frames of a PON line, at all ten bit offsets at once.

use super::delimiter_match::DelimiterMatch;
use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{FRAME_WORDS, MISSES_TO_UNLOCK};

block! {
    /// Finds the frames at any of ten lags. Two delimiters a frame apart lock, and four misses in a
    /// row unlock. Lock begins and ends at a delimiter, so only whole frames come out.
    pub struct DelimiterSearch() {
        let shifter = Aligner::new(10, 9, 1);
        pub sink: Stream<In> = 10,
        /// Once for each input word. The next three go with it.
        pub judged: FlagDelay<Out> = Clocks(1),
        pub locked: Flag<Out>,
        /// A frame that will come out follows this word.
        pub frame_follows: FlagDelay<Out> = beside(&judged),
        pub missed: FlagDelay<Out> = beside(&judged),
        /// The words after each delimiter, the next delimiter included.
        pub source: Stream<Out> = Layout::data(10).marks_delayed(beside(&shifter)),
        history: Reg = BITS - 1,
        window: Bus = BITS + 9,
        comparer: Vec<DelimiterMatch> = (0..10).map(|_| DelimiterMatch::new()),
        /// The top of the window.
        compared: Stream = Layout::data(&shifter.bits).delayed(beside(&comparer[0])),
        /// A bit for each lag that shows a delimiter.
        hits: Bus = 10,
        has_hit: Wire,
        is_following: Flag,
        lag: Reg = &shifter.lag,
        /// The same, with a bit for each value.
        chosen: Reg = 10,
        counter: FrameCounter = FrameCounter::new(FRAME_WORDS),
        misses: Reg = index_bits(MISSES_TO_UNLOCK),
        most_misses: Const = Word::new(misses.width(), MISSES_TO_UNLOCK as u64 - 1),
        shifter: Aligner = shifter,
    }
}

impl DelimiterSearch {
    pub const JUDGING: usize = DelimiterMatch::LATENCY + 1;

    pub fn latency() -> usize {
        DelimiterMatch::LATENCY + Aligner::latency(9)
    }
}

impl Logic for DelimiterSearch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: compare the line with the delimiter at each lag.");
        self.window[..self.history.width()].next = self.history.val();
        self.window[self.history.width()..].next = self.sink.data.val();
        if self.rst.val() {
            self.history.next = 0.into();
        } else if self.sink.valid.val() {
            self.history.next = self.window[10..].val();
        }
        for i in 0..10usize {
            self.comparer[i].bits.next = self.window[9 - i..][..self.history.width() + 1].val();
            self.hits[i].next = self.comparer[i].matches.val();
        }
        Marks::join(&mut self.sink, &mut self.compared);
        self.compared.data.next =
            self.window[self.window.width() - self.compared.data.width()..].val();

        comment!("Step 2: follow the least lag that shows one, from frame to frame.");
        self.counter.rst.next = !self.is_following.val();
        self.counter.valid.next = self.compared.valid.val();
        self.counter.restart.next = false;
        self.has_hit.next = (self.hits.val() & self.chosen.val()).any();
        self.judged.next = self.compared.valid.val();
        self.frame_follows.next = false;
        self.missed.next = false;
        if !self.is_following.val() {
            self.is_following.next = self.compared.valid.val() && self.hits.val().any();
            self.lag.next = 0.into();
            for i in 0..10usize {
                self.chosen[i].next = self.hits[i].val() && !self.hits[..i].val().any();
                if self.hits[9 - i].val() {
                    self.lag.next = (9 - i).into();
                }
            }
        } else if self.compared.valid.val() && self.counter.last.val() {
            self.missed.next = self.locked.val() && !self.has_hit.val();
            self.misses.next = (self.misses.val() + 1) * !self.has_hit.val();
            if self.has_hit.val()
                || (self.locked.val() && self.misses.val() != self.most_misses.val())
            {
                self.locked.next = true;
                self.frame_follows.next = true;
            } else {
                self.locked.next = false;
                self.is_following.next = false;
            }
        }
        if self.rst.val() {
            self.locked.next = false;
            self.is_following.next = false;
        }

        comment!("Step 3: cut the words of locked frames at that lag.");
        self.shifter.bits.next = self.compared.data.val();
        self.shifter.lag.next = self.lag.val();
        self.source.valid.next = self.compared.valid.val() && self.locked.val();
        self.source.data.next = self.shifter.word.val();
    }
}
