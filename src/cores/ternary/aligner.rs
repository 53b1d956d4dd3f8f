//! `4b3t-align`.

use super::options::TernaryOptions;
use super::phase_watch::PhaseWatch;
use crate::hdl::parts::{Delay, FlagDelay};
use crate::hdl::prelude::*;
use crate::model::ternary::align::{STRIKES_TO_UNLOCK, WORDS_TO_FORGIVE, WORDS_TO_TRUST};

#[derive(LogicBlock)]
pub struct Aligner {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub locked: Flag<Out>,
    /// The last two symbols of the word before.
    carried: Reg,
    has_started: Flag,
    symbols: Bus,
    /// By lag: how many symbols before the end of the input a phase's words end.
    watch: Vec<PhaseWatch>,
    watched: FlagDelay,
    judge: Judge,
    judged: Flag,
    waiting_symbols: Delay,
}

top_level!(Aligner: rst, in_valid, in_data => out_valid, out_data, locked);

impl Aligner {
    pub fn new(options: TernaryOptions) -> Self {
        let (width, watching) = (6 * options.words, PhaseWatch::latency(options.words));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            out_valid: Flag::new(),
            out_data: Reg::new(width),
            locked: Flag::new(),
            carried: Reg::new(4),
            has_started: Flag::new(),
            symbols: Bus::new(width + 4),
            watch: (0..3).map(|_| PhaseWatch::new(options)).collect(),
            watched: FlagDelay::new(watching),
            judge: Judge::new(options.words),
            judged: Flag::new(),
            waiting_symbols: Delay::new(width + 4, watching + 1),
        }
    }

    pub fn latency(words: usize) -> usize {
        PhaseWatch::latency(words) + 2
    }
}

impl Logic for Aligner {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, out_valid, out_data, locked, carried, has_started, watched, judge);
        clock!(self, clock, judged, waiting_symbols);
        if self.in_valid.val() {
            self.carried.next = self.in_data[self.in_data.width() - 4..].val();
            self.has_started.next = true;
        }
        self.symbols[..4].next = self.carried.val();
        self.symbols[4..].next = self.in_data.val();
        for i in 0..3usize {
            clock!(self, clock, watch[i]);
            self.watch[i].rst.next = self.rst.val();
            self.watch[i].valid.next = self.in_valid.val();
            self.watch[i].words.next = self.symbols[4 - 2 * i..][..self.in_data.width()].val();
            self.watch[i].skip_first.next = i > 0 && !self.has_started.val();
            self.judge.failed[i].next = self.watch[i].failed.val();
        }
        self.watched.rst.next = self.rst.val();
        self.watched.d.next = self.in_valid.val();
        self.judge.rst.next = self.rst.val();
        self.judge.valid.next = self.watched.q.val();
        self.judged.next = self.watched.q.val();

        self.waiting_symbols.d.next = self.symbols.val();
        if self.judge.candidates[0].val() {
            self.out_data.next = self.waiting_symbols.q[4..].val();
        } else if self.judge.candidates[1].val() {
            self.out_data.next = self.waiting_symbols.q[2..][..self.in_data.width()].val();
        } else {
            self.out_data.next = self.waiting_symbols.q[..self.in_data.width()].val();
        }
        self.locked.next = self.judge.locked.val();
        self.out_valid.next = self.judged.val() && self.judge.locked.val();
        if self.rst.val() {
            self.carried.next = 0.into();
            self.has_started.next = false;
            self.judged.next = false;
            self.locked.next = false;
            self.out_valid.next = false;
        }
    }
}

/// Locks on the one phase that outlives the others, and lets go after repeated violations.
#[derive(LogicBlock)]
struct Judge {
    clock: ClockIn,
    rst: Wire<In>,
    valid: Wire<In>,
    failed: Bus<In>,
    candidates: Reg<Out>,
    locked: Flag<Out>,
    survivors: Bus,
    wary: Flag,
    clean_clocks: Reg,
    is_forgiven: Flag,
    is_trusted: Flag,
    /// One more bit is set for each strike.
    strikes: Reg,
    forgive_after: Size,
    trust_after: Size,
    last_strike: Size,
}

impl Judge {
    fn new(words: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            failed: Bus::new(3),
            candidates: Reg::new(3),
            locked: Flag::new(),
            survivors: Bus::new(3),
            wary: Flag::new(),
            clean_clocks: Reg::new(index_bits(WORDS_TO_TRUST.div_ceil(words))),
            is_forgiven: Flag::new(),
            is_trusted: Flag::new(),
            strikes: Reg::new(STRIKES_TO_UNLOCK - 1),
            forgive_after: Size::new(WORDS_TO_FORGIVE.div_ceil(words)),
            trust_after: Size::new(WORDS_TO_TRUST.div_ceil(words)),
            last_strike: Size::new(STRIKES_TO_UNLOCK - 2),
        }
    }
}

impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("judge: Locks on the phase that outlives the others; repeated violations unlock.");
        clock!(
            self,
            clock,
            candidates,
            locked,
            wary,
            clean_clocks,
            is_forgiven,
            is_trusted,
            strikes
        );
        self.survivors.next = self.candidates.val() & !self.failed.val();
        if self.valid.val() {
            if self.survivors.val().any() {
                self.clean_clocks.next = self.clean_clocks.val() + 1;
                self.is_forgiven.next = self.is_forgiven.val()
                    || self.clean_clocks.val() == self.forgive_after.val() - 1;
                self.is_trusted.next =
                    self.is_trusted.val() || self.clean_clocks.val() == self.trust_after.val() - 1;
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
                    self.strikes[1..].next = self.strikes[..self.last_strike.val()].val();
                    if self.strikes[self.last_strike.val()].val() {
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
