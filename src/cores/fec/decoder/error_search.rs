//! Chien's search: the locator's value at every place of the frame, a word in each clock.

use super::field_logic::add_linear_map;
use super::forney::{Forney, inverses};
use super::solver::{coefficient_bits, slack_bits, solution_bits};
use crate::cores::common::{Burst, Popcount};
use crate::cores::fec::options::Codec;
use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

/// The sums at each place. A binary code has only the first, of all the locator's terms.
const EVEN_TERMS: usize = 0;
const ODD_TERMS: usize = 1;
const EVALUATOR: usize = 2;

block! {
    /// Finds the errors as the roots of the locator, and counts them.
    pub struct ErrorSearch(codec: &Codec, roots: &Roots) {
        pub start: Wire<In>,
        pub solution: Bus<In> = solution_bits(roots),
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
        };
        /// What to XOR onto each word, in consecutive clocks.
        pub errors: Bus<Out> = Shape::lanes(parallel, codec.code.symbol_bits()),
        /// Three clocks before the verdict.
        pub verdict_is_near: Wire<Out>,
        /// The verdict, held until the next: the locator's degree is not the number of its roots.
        pub failed: Flag<Out>,
        sums: XorPipe = XorPipe::new(Title::todo(), [sums]),
        let counted = sums.latency() + 1 + Popcount::latency(parallel);
        let (count_bits, table) = (index_bits(roots.count / 2 + 1), inverses(field));
        pub corrected: Reg<Out> = count_bits,
        searching: Burst = Burst::new(codec.frame_words()),
        terms: Reg = term_bits,
        advance: XorMatrix = XorMatrix::new(Title::todo(), advance),
        place_sums: Bus = Shape::lanes(parallel * sums_a_place, bits),
        is_root: Reg = parallel,
        forney: Vec<Forney> = (0..parallel)
            .filter(|_| !is_binary)
            .map(|_| Forney::new(&codec.code, field, table.clone())),
        roots_in_word: Popcount = Popcount::new(parallel),
        counted_first: FlagDelay = Clocks(counted),
        near_end: FlagDelay = Clocks(counted - 1),
        at_end: FlagDelay = Clocks(2),
        roots_found: Reg = count_bits,
        slack: Bus = slack_bits(roots),
        twice_degree: Bus = slack_bits(roots),
        /// The locator's degree, below a bit that is 1 if the frame cannot be corrected anyway.
        promise: Reg = count_bits + 1,
        waiting_promise: Delay = Clocks(counted + 1).of(count_bits + 1),
        terms_low: usize = coefficient_bits(roots) - term_bits,
        slack_low: usize = coefficient_bits(roots),
        syndromes: usize = roots.count,
        counted_bits: usize = count_bits.min(index_bits(parallel + 1)),
        is_binary: bool = is_binary,
        error_latency: usize = 1 + sums.latency() + if is_binary { 1 } else { Forney::LATENCY },
        verdict_latency: usize = codec.frame_words() + counted + 2,
    }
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
    /// From `start` to the errors of the first word.
    pub fn error_latency(&self) -> usize {
        self.error_latency
    }

    pub fn verdict_latency(&self) -> usize {
        self.verdict_latency
    }
}

impl Logic for ErrorSearch {
    #[hdl_gen]
    fn update(&mut self) {
        self.searching.start.next = self.start.val();
        self.advance.x.next = self.terms.val();
        self.slack.next = self.solution[self.slack_low..][..self.slack.width()].val();
        self.twice_degree.next = !self.slack.val() + (self.syndromes + 1);
        if self.start.val() {
            self.terms.next = self.solution[self.terms_low..self.slack_low].val();
            self.promise[..self.roots_found.width()].next =
                self.twice_degree[1..][..self.roots_found.width()].val();
            self.promise[self.roots_found.width()].next =
                self.solution[self.solution.width() - 2..].val().any();
        } else {
            self.terms.next = self.advance.y.val();
        }

        self.sums.x.next = self.terms.val();
        self.place_sums.next = self.sums.y.val();
        for i in 0..self.is_root.width() {
            if self.is_binary {
                self.is_root[i].next = self.place_sums[Lane(i)].val() == 0;
                self.errors[i].next = self.is_root[i].val();
            } else {
                self.is_root[i].next =
                    self.place_sums[Lane(3 * i)].val() == self.place_sums[Lane(3 * i + 1)].val();
            }
        }
        for i in 0..self.forney.len() {
            self.forney[i].odd_terms.next = self.place_sums[Lane(3 * i + 1)].val();
            self.forney[i].evaluator.next = self.place_sums[Lane(3 * i + 2)].val();
            self.forney[i].is_root.next = self.is_root[i].val();
            self.errors[Lane(i)].next = self.forney[i].error.val();
        }

        self.roots_in_word.bits.next = self.is_root.val();
        self.counted_first.next = self.searching.first.val();
        comment!(
            "A locator that is worth searching has at most t roots, so the count cannot wrap."
        );
        if self.counted_first.val() {
            self.roots_found.next = self.roots_in_word.count[..self.counted_bits].val();
        } else {
            self.roots_found.next =
                self.roots_found.val() + self.roots_in_word.count[..self.counted_bits].val();
        }
        self.near_end.next = self.searching.last.val();
        self.verdict_is_near.next = self.near_end.val();
        self.at_end.next = self.near_end.val();
        self.waiting_promise.next = self.promise.val();
        if self.at_end.val() {
            self.failed.next = self.waiting_promise.val() != self.roots_found.val();
            self.corrected.next = self.roots_found.val();
        }
    }
}
