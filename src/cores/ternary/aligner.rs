//! `4b3t-align`.

use super::options::TernaryOptions;
use super::phase_watch::PhaseWatch;
use crate::hdl::prelude::*;
use crate::model::ternary::align::{STRIKES_TO_UNLOCK, WORDS_TO_FORGIVE, WORDS_TO_TRUST};

block! {
    pub struct TernaryAligner(options: TernaryOptions) {
        let (width, watching) = (6 * options.words, PhaseWatch::latency(options.words));
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = Layout::data(width).registered(),
        pub locked: Flag<Out>,
        /// The last two symbols of the word before.
        carried: Reg = 4,
        has_started: Flag,
        symbols: Bus = width + 4,
        /// By lag: how many symbols before the end of the input a phase's words end.
        watch: Vec<PhaseWatch> = (0..3).map(|_| PhaseWatch::new(options)),
        watched: FlagDelay = Clocks(watching),
        judge: Judge = Judge::new(options.words),
        judged: Flag,
        waiting_symbols: Delay = Clocks(watching + 1).of(width + 4),
        pub latency: usize = Self::latency(options.words),
    }
}

impl TernaryAligner {
    pub fn latency(words: usize) -> usize {
        PhaseWatch::latency(words) + 2
    }
}

impl Logic for TernaryAligner {
    #[hdl_gen]
    fn update(&mut self) {
        if self.sink.valid.val() {
            self.carried.next = self.sink.data[self.sink.data.width() - 4..].val();
            self.has_started.next = true;
        }
        self.symbols[..4].next = self.carried.val();
        self.symbols[4..].next = self.sink.data.val();
        for i in 0..3usize {
            self.watch[i].valid.next = self.sink.valid.val();
            self.watch[i].words.next = self.symbols[4 - 2 * i..][..self.sink.data.width()].val();
            self.watch[i].skip_first.next = i > 0 && !self.has_started.val();
            self.judge.failed[i].next = self.watch[i].failed.val();
        }
        self.watched.next = self.sink.valid.val();
        self.judge.valid.next = self.watched.val();
        self.judged.next = self.watched.val();

        self.waiting_symbols.next = self.symbols.val();
        if self.judge.candidates[0].val() {
            self.source.data.next = self.waiting_symbols[4..].val();
        } else if self.judge.candidates[1].val() {
            self.source.data.next = self.waiting_symbols[2..][..self.sink.data.width()].val();
        } else {
            self.source.data.next = self.waiting_symbols[..self.sink.data.width()].val();
        }
        self.locked.next = self.judge.locked.val();
        self.source.valid.next = self.judged.val() && self.judge.locked.val();
        if self.rst.val() {
            self.carried.next = 0.into();
            self.has_started.next = false;
            self.judged.next = false;
            self.locked.next = false;
            self.source.valid.next = false;
        }
    }
}

block! {
    /// Locks on the phase that outlives the others; repeated violations unlock.
    /// Locks on the one phase that outlives the others, and lets go after repeated violations.
    struct Judge(words: usize) {
        valid: Wire<In>,
        failed: Bus<In> = 3,
        candidates: Reg<Out> = 3,
        locked: Flag<Out>,
        survivors: Bus = 3,
        wary: Flag,
        clean_clocks: Reg = index_bits(WORDS_TO_TRUST.div_ceil(words)),
        is_forgiven: Flag,
        is_trusted: Flag,
        /// One more bit is set for each strike.
        strikes: Reg = STRIKES_TO_UNLOCK - 1,
        forgive_after: usize = WORDS_TO_FORGIVE.div_ceil(words),
        trust_after: usize = WORDS_TO_TRUST.div_ceil(words),
        last_strike: usize = STRIKES_TO_UNLOCK - 2,
    }
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        self.survivors.next = self.candidates.val() & !self.failed.val();
        if self.valid.val() {
            if self.survivors.val().any() {
                self.clean_clocks.next = self.clean_clocks.val() + 1;
                self.is_forgiven.next =
                    self.is_forgiven.val() || self.clean_clocks.val() == self.forgive_after - 1;
                self.is_trusted.next =
                    self.is_trusted.val() || self.clean_clocks.val() == self.trust_after - 1;
            } else {
                self.clean_clocks.next = 0.into();
                self.is_forgiven.next = false;
                self.is_trusted.next = false;
            }
            if !self.locked.val() {
                self.strikes.next = 0.into();
                if self.survivors.val().any() {
                    self.candidates.next = self.survivors.val();
                    self.locked.next = self.survivors.val().xor()
                        && !self.survivors.val().all()
                        && (self.is_trusted.val() || !self.wary.val());
                } else {
                    comment!("All three have failed, so the line may be noise.");
                    self.candidates.next = 7.into();
                    self.wary.next = true;
                }
            } else {
                self.wary.next = false;
                if self.is_forgiven.val() {
                    self.strikes.next = (!self.survivors.val().any()).into();
                } else if !self.survivors.val().any() {
                    self.strikes[0].next = true;
                    self.strikes[1..].next = self.strikes[..self.last_strike].val();
                    if self.strikes[self.last_strike].val() {
                        self.locked.next = false;
                        self.candidates.next = 7.into();
                    }
                }
            }
        }
        if self.rst.val() {
            self.candidates.next = 7.into();
            self.locked.next = false;
            self.wary.next = false;
            self.clean_clocks.next = 0.into();
            self.is_forgiven.next = false;
            self.is_trusted.next = false;
        }
    }
}
