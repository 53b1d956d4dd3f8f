//! Chien's search: the locator's value at every place of the frame, a word in each clock.

use super::field_logic::add_linear_map;
use super::forney::{Forney, inverses};
use super::solver::{coefficient_bits, slack_bits, solution_bits};
use crate::cores::common::{Burst, Popcount};
use crate::cores::fec::options::Codec;
use crate::hdl::parts::{Delay, FlagDelay, Matrix, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

/// The sums at each place. A binary code has only the first, of all the locator's terms.
const EVEN_TERMS: usize = 0;
const ODD_TERMS: usize = 1;
const EVALUATOR: usize = 2;

#[derive(LogicBlock)]
pub struct ErrorSearch {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub start: Wire<In>,
    pub solution: Bus<In>,
    /// What to XOR onto each word, in consecutive clocks.
    pub errors: Bus<Out>,
    /// Three clocks before the verdict.
    pub verdict_is_near: Wire<Out>,
    /// The verdict, held until the next: the locator's degree is not the number of its roots.
    pub failed: Flag<Out>,
    pub corrected: Reg<Out>,
    searching: Burst,
    terms: Reg,
    advance: XorMatrix,
    sums: XorPipe,
    place_sums: Bus,
    is_root: Reg,
    forney: Vec<Forney>,
    roots_in_word: Popcount,
    counted_first: FlagDelay,
    near_end: FlagDelay,
    at_end: FlagDelay,
    roots: Reg,
    slack: Bus,
    twice_degree: Bus,
    /// The locator's degree, below a bit that is 1 if the frame cannot be corrected anyway.
    promise: Reg,
    waiting_promise: Delay,
    terms_low: Size,
    slack_low: Size,
    syndromes: Size,
    counted_bits: Size,
    is_binary: Switch,
    _error_latency: usize,
    _verdict_latency: usize,
}

/// Each coefficient's power of x, and the sum that it belongs to.
fn terms(roots: &Roots, is_binary: bool) -> Vec<(usize, usize)> {
    let errors = roots.count / 2;
    // RiBM's evaluator is the part of the product above x^r, so Forney's formula gains that factor.
    let evaluator = (0..errors)
        .filter(|_| !is_binary)
        .map(|power| (power + roots.first + roots.count, EVALUATOR));
    let locator = (0..=errors)
        .map(|power| (power, if is_binary || power % 2 == 0 { EVEN_TERMS } else { ODD_TERMS }));
    evaluator.chain(locator).collect()
}

impl ErrorSearch {
    pub fn new(codec: &Codec, roots: &Roots) -> Self {
        let (field, bits, parallel) = (&roots.field, roots.field.bits(), codec.parallel);
        let is_binary = codec.code.symbol_bits() == 1;
        let (terms, sums_a_place) = (terms(roots, is_binary), if is_binary { 1 } else { 3 });
        let term_bits = terms.len() * bits;
        let mut advance = Matrix::empty(term_bits, term_bits);
        let mut sums = Matrix::empty(term_bits, parallel * sums_a_place * bits);
        // Place p of a frame is tested at α^(p − (N − 1)).
        let first_place = field.order() - (codec.code.length() - 1);
        for (index, &(power, sum)) in terms.iter().enumerate() {
            let times =
                |exponent: usize| move |x| field.multiply(x, field.alpha_to(power * exponent));
            add_linear_map(&mut advance, field, index * bits, index * bits, times(parallel));
            for place in 0..parallel {
                add_linear_map(
                    &mut sums,
                    field,
                    index * bits,
                    (place * sums_a_place + sum) * bits,
                    times(first_place + place),
                );
            }
        }
        let sums = XorPipe::new([sums]);
        let counted = sums.latency() + 1 + Popcount::latency(parallel);
        let (count_bits, table) = (index_bits(roots.count / 2 + 1), inverses(field));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            start: Wire::new(),
            solution: Bus::new(solution_bits(roots)),
            errors: Bus::lanes(parallel, codec.code.symbol_bits()),
            verdict_is_near: Wire::new(),
            failed: Flag::new(),
            corrected: Reg::new(count_bits),
            searching: Burst::new(codec.frame_words()),
            terms: Reg::new(term_bits),
            advance: XorMatrix::new(advance),
            place_sums: Bus::lanes(parallel * sums_a_place, bits),
            is_root: Reg::new(parallel),
            forney: (0..parallel)
                .filter(|_| !is_binary)
                .map(|_| Forney::new(&codec.code, field, table.clone()))
                .collect(),
            roots_in_word: Popcount::new(parallel),
            counted_first: FlagDelay::new(counted),
            near_end: FlagDelay::new(counted - 1),
            at_end: FlagDelay::new(2),
            roots: Reg::new(count_bits),
            slack: Bus::new(slack_bits(roots)),
            twice_degree: Bus::new(slack_bits(roots)),
            promise: Reg::new(count_bits + 1),
            waiting_promise: Delay::new(count_bits + 1, counted + 1),
            terms_low: Size::new(coefficient_bits(roots) - term_bits),
            slack_low: Size::new(coefficient_bits(roots)),
            syndromes: Size::new(roots.count),
            counted_bits: Size::new(count_bits.min(index_bits(parallel + 1))),
            is_binary: Switch::new(is_binary),
            _error_latency: 1 + sums.latency() + if is_binary { 1 } else { Forney::LATENCY },
            _verdict_latency: codec.frame_words() + counted + 2,
            sums,
        }
    }

    /// From `start` to the errors of the first word.
    pub fn error_latency(&self) -> usize {
        self._error_latency
    }

    pub fn verdict_latency(&self) -> usize {
        self._verdict_latency
    }
}

impl Logic for ErrorSearch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("error_search: Finds the errors as the roots of the locator, and counts them.");
        clock!(self, clock, failed, corrected, searching, terms, sums, is_root, roots_in_word);
        clock!(self, clock, counted_first, near_end, at_end, roots, promise, waiting_promise);
        self.searching.rst.next = self.rst.val();
        self.searching.start.next = self.start.val();
        self.advance.x.next = self.terms.val();
        self.slack.next = self.solution[self.slack_low.val()..][..self.slack.width()].val();
        self.twice_degree.next = !self.slack.val() + (self.syndromes.val() + 1);
        if self.start.val() {
            self.terms.next = self.solution[self.terms_low.val()..self.slack_low.val()].val();
            self.promise[..self.roots.width()].next =
                self.twice_degree[1..][..self.roots.width()].val();
            self.promise[self.roots.width()].next =
                self.solution[self.solution.width() - 2..].val().any();
        } else {
            self.terms.next = self.advance.y.val();
        }

        self.sums.x.next = self.terms.val();
        self.place_sums.next = self.sums.y.val();
        for i in 0..self.is_root.width() {
            if self.is_binary.val() {
                self.is_root[i].next = self.place_sums[Lane(i)].val() == 0;
                self.errors[i].next = self.is_root[i].val();
            } else {
                self.is_root[i].next =
                    self.place_sums[Lane(3 * i)].val() == self.place_sums[Lane(3 * i + 1)].val();
            }
        }
        for i in 0..self.forney.len() {
            clock!(self, clock, forney[i]);
            self.forney[i].odd_terms.next = self.place_sums[Lane(3 * i + 1)].val();
            self.forney[i].evaluator.next = self.place_sums[Lane(3 * i + 2)].val();
            self.forney[i].is_root.next = self.is_root[i].val();
            self.errors[Lane(i)].next = self.forney[i].error.val();
        }

        self.roots_in_word.bits.next = self.is_root.val();
        self.counted_first.rst.next = self.rst.val();
        self.counted_first.d.next = self.searching.first.val();
        comment!(
            "A locator that is worth searching has at most t roots, so the count cannot wrap."
        );
        if self.counted_first.q.val() {
            self.roots.next = self.roots_in_word.count[..self.counted_bits.val()].val();
        } else {
            self.roots.next =
                self.roots.val() + self.roots_in_word.count[..self.counted_bits.val()].val();
        }
        self.near_end.rst.next = self.rst.val();
        self.near_end.d.next = self.searching.last.val();
        self.verdict_is_near.next = self.near_end.q.val();
        self.at_end.rst.next = self.rst.val();
        self.at_end.d.next = self.near_end.q.val();
        self.waiting_promise.d.next = self.promise.val();
        if self.at_end.q.val() {
            self.failed.next = self.waiting_promise.q.val() != self.roots.val();
            self.corrected.next = self.roots.val();
        }
    }
}
