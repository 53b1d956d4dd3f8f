//! `4b3t-align`.

use super::map_tree::SumMapTree;
use super::options::TernaryOptions;
use super::phase_lock::{PHASES, PhaseLock};
use super::phase_proof::PhaseProof;
use super::phase_watch::PhaseWatch;
use crate::hdl::prelude::*;

block! {
    /// Finds where triplets begin in a stream of symbols. It watches all three phases at once for
    /// violations of the code, and gives the triplets of the one that has none.
    pub struct TernaryAligner(options: TernaryOptions, proves: bool) {
        width: usize = 6 * options.words,
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = sink.layout().registered(),
        pub locked: Flag<Out>,
        /// Goes with `locked`: the other phases have been ruled out since this one last failed.
        pub is_proven: Option<Wire<Out>> = proves.then_some(()),

        /// The last two symbols of the word before.
        carried: Reg = 4,
        has_started: Flag,
        /// The carried symbols and then the input word. Phase i ends i symbols before their end.
        symbols: Stream = width + 4,
        watch: Vec<PhaseWatch> = (0..PHASES).map(|_| PhaseWatch::new(options)),
        watched: Stream = symbols.layout().delayed(beside(&watch[0])),
        lock: PhaseLock = PhaseLock::new(options.words),
        proof: Option<PhaseProof> = proves.then(PhaseProof::new),
        judged: Stream = symbols.layout().delayed(beside(&lock)),
        pub latency: usize = (&watched, &judged, &source).latency(),
    }
}

impl TernaryAligner {
    /// For those who need it without the hardware.
    pub fn latency(words: usize) -> usize {
        SumMapTree::latency(words) + 5
    }
}

impl Logic for TernaryAligner {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep two symbols, so that every phase has whole triplets.");
        if self.rst.val() {
            self.carried.next = 0.into();
            self.has_started.next = false;
        } else if self.sink.valid.val() {
            self.carried.next = self.sink.data[self.width - 4..].val();
            self.has_started.next = true;
        }
        Marks::join(&mut self.sink, &mut self.symbols);
        self.symbols.data[..4].next = self.carried.val();
        self.symbols.data[4..].next = self.sink.data.val();

        comment!("Step 2: watch each phase for violations.");
        for i in 0..self.watch.len() {
            self.watch[i].sink.valid.next = self.symbols.valid.val();
            self.watch[i].sink.data.next = self.symbols.data[4 - 2 * i..][..self.width].val();
            self.watch[i].skip_first.next = i > 0 && !self.has_started.val();
        }
        Stream::join(&mut self.symbols, &mut self.watched);

        comment!("Step 3: choose a phase.");
        self.lock.valid.next = self.watched.valid.val();
        for i in 0..self.watch.len() {
            self.lock.failed[i].next = self.watch[i].failed.val();
        }
        Stream::join(&mut self.watched, &mut self.judged);
        if self.proof.is_some {
            self.proof.valid.next = self.watched.valid.val();
            for i in 0..self.watch.len() {
                self.proof.failed[i].next = self.watch[i].failed.val();
            }
            self.proof.chosen.next = self.lock.candidates.val();
            self.proof.is_locked.next = self.lock.locked.val();
            self.is_proven.next = self.proof.is_proven.val();
        }

        comment!("Step 4: give its triplets, but only in lock.");
        if self.lock.candidates[0].val() {
            self.source.data.next = self.judged.data[4..].val();
        } else if self.lock.candidates[1].val() {
            self.source.data.next = self.judged.data[2..][..self.width].val();
        } else {
            self.source.data.next = self.judged.data[..self.width].val();
        }
        self.source.valid.next = self.judged.valid.val() && self.lock.locked.val();
        self.locked.next = !self.rst.val() && self.lock.locked.val();
    }
}
