//! Finding the frames of a PON line, at all ten bit offsets at once.

use super::near_match::NearMatch;
use crate::cores::common::{Aligner, FrameCounter};
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::block34::BITS;
use crate::model::pon::{FRAME_WORDS, MISSES_TO_UNLOCK};

/// Lock begins and ends at a delimiter, so only whole frames come out.
#[derive(LogicBlock)]
pub struct DelimiterSearch {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub bits: Bus<In>,
    /// Once for each input word. The next three go with it.
    pub judged: Flag<Out>,
    pub locked: Flag<Out>,
    /// A frame that will come out follows this word.
    pub frame_follows: Flag<Out>,
    pub missed: Flag<Out>,
    pub out_valid: Wire<Out>,
    /// The words after each delimiter, the next delimiter included.
    pub words: Bus<Out>,
    history: Reg,
    window: Bus,
    comparer: Vec<NearMatch>,
    compared: FlagDelay,
    waiting: Delay,
    hits: Bus,
    has_hit: Wire,
    is_following: Flag,
    lag: Reg,
    /// The same, with a bit for each value.
    chosen: Reg,
    counter: FrameCounter,
    misses: Reg,
    aligner: Aligner,
    aligned: FlagDelay,
    most_misses: Size,
}

impl DelimiterSearch {
    pub const JUDGING: usize = NearMatch::LATENCY + 1;

    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            bits: Bus::new(10),
            judged: Flag::new(),
            locked: Flag::new(),
            frame_follows: Flag::new(),
            missed: Flag::new(),
            out_valid: Wire::new(),
            words: Bus::new(10),
            history: Reg::new(BITS - 1),
            window: Bus::new(BITS + 9),
            comparer: (0..10).map(|_| NearMatch::new()).collect(),
            compared: FlagDelay::new(NearMatch::LATENCY),
            waiting: Delay::new(19, NearMatch::LATENCY),
            hits: Bus::new(10),
            has_hit: Wire::new(),
            is_following: Flag::new(),
            lag: Reg::new(4),
            chosen: Reg::new(10),
            counter: FrameCounter::new(FRAME_WORDS),
            misses: Reg::new(index_bits(MISSES_TO_UNLOCK)),
            aligner: Aligner::new(10, 9, 1),
            aligned: FlagDelay::new(Aligner::latency(9)),
            most_misses: Size::new(MISSES_TO_UNLOCK - 1),
        }
    }

    pub fn latency() -> usize {
        NearMatch::LATENCY + Aligner::latency(9)
    }
}

impl Logic for DelimiterSearch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "delimiter_search: Two delimiters a frame apart lock; four misses in a row unlock."
        );
        clock!(self, clock, judged, locked, frame_follows, missed, history, compared, waiting);
        clock!(self, clock, is_following, lag, chosen, counter, misses, aligner, aligned);
        self.window[..self.history.width()].next = self.history.val();
        self.window[self.history.width()..].next = self.bits.val();
        if self.valid.val() {
            self.history.next = self.window[10..].val();
        }
        for i in 0..10usize {
            clock!(self, clock, comparer[i]);
            self.comparer[i].bits.next = self.window[9 - i..][..self.history.width() + 1].val();
            self.hits[i].next = self.comparer[i].matches.val();
        }
        self.compared.rst.next = self.rst.val();
        self.compared.d.next = self.valid.val();
        self.waiting.d.next = self.window[self.window.width() - 19..].val();

        self.counter.rst.next = !self.is_following.val();
        self.counter.valid.next = self.compared.q.val();
        self.counter.restart.next = false;
        self.has_hit.next = (self.hits.val() & self.chosen.val()).any();
        self.judged.next = self.compared.q.val();
        self.frame_follows.next = false;
        self.missed.next = false;
        if !self.is_following.val() {
            self.is_following.next = self.compared.q.val() && self.hits.val().any();
            self.lag.next = 0.into();
            for i in 0..10usize {
                self.chosen[i].next = self.hits[i].val() && !self.hits[..i].val().any();
                if self.hits[9 - i].val() {
                    self.lag.next = (9 - i).into();
                }
            }
        } else if self.compared.q.val() && self.counter.last.val() {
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
        self.aligner.bits.next = self.waiting.q.val();
        self.aligner.lag.next = self.lag.val();
        self.aligned.rst.next = self.rst.val();
        self.aligned.d.next = self.compared.q.val() && self.locked.val();
        self.out_valid.next = self.aligned.q.val();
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
