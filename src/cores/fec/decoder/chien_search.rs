//! Chien's search: the locator's value at every place of the frame, a word in each clock.

use super::field_logic::add_linear_map;
use super::forney::{Forney, inverses};
use super::frame::Frame;
use crate::cores::common::{Burst, Popcount};
use crate::cores::fec::notation::{base, field_name};
use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;

/// Each of these takes a register: `is_root`, `roots_found` and `failed`.
const TESTING: Clocks = Clocks(1);
const ADDING: Clocks = Clocks(1);
const JUDGING: Clocks = Clocks(1);

block! {
    /// Chien's search. It tries every place of the frame, a word in each clock: an error lies where
    /// the locator is zero. The frame can be corrected if as many are found as the locator's degree.
    pub struct ChienSearch(frame: Frame, notice: usize, finds_values: bool) {
        let Frame { code, equations, parallel, words, .. } = frame;
        let field = &equations.roots.field;
        /// A solution of the key equation, which starts a search.
        pub sink: Stream<In> = equations.solution_bits(),
        /// The places of a word that belong to a codeword. A root at another is not counted.
        pub in_use: Option<Bus<In>> = frame.has_unused_places.then_some(parallel),
        /// What to XOR onto each word, in consecutive clocks.
        pub errors: Bus<Out> = Shape::lanes(parallel, if finds_values { code.symbol_bits() } else { 1 }),
        /// The verdict, which is held until the next.
        pub failed: Flag<Out>,
        /// The number of roots, which is held with the verdict.
        pub error_count: Reg<Out> = equations.error_count_bits(),

        only_locates: bool = code.is_binary() || !finds_values,
        let polynomials = terms(frame, only_locates);
        /// Each coefficient times its power of x, for the x of the present word.
        terms: Reg = frame.interleave() * polynomials.len() * field.bits(),
        slack_low: usize = equations.coefficient_bits(),
        terms_low: usize = slack_low - terms.width(),
        step: XorMatrix = chien_step(frame, &polynomials),
        searching: Burst = Burst::new(words),
        full_slack: Const = Word::new(equations.slack_bits(), equations.full_slack() as u64),
        slack: Bus = equations.slack_bits(),
        twice_degree: Bus = &slack,
        degree: Reg = &error_count,
        /// The degree is too high, or the frame was rejected beforehand.
        is_hopeless: Flag,

        sums: XorPipe = frame.tuned(chien_sums(frame, &polynomials)),
        /// From the solution to `in_use` of the first word.
        pub in_use_latency: usize = (&searching, &sums).latency(),
        let places = Shape::lanes(parallel, field.bits());
        /// This has a field element for each place of the word.
        locator: Option<Bus> = only_locates.then_some(places),
        /// The locator's even terms. This and the next two have a field element for each place.
        even_terms: Option<Bus> = (!only_locates).then_some(places),
        odd_terms: Option<Bus> = (!only_locates).then_some(places),
        evaluator: Option<Bus> = (!only_locates).then_some(places),
        sum_bits: usize = places.width(),
        is_root: Reg = parallel,
        let table = inverses(field);
        forney: Vec<Forney> = (0..parallel)
            .filter(|_| !only_locates)
            .map(|_| Forney::new(frame, table.clone())),
        /// From the solution to the errors of the first word.
        pub error_latency: usize =
            (&searching, &sums, forney.first().map_or(TESTING, beside)).latency(),

        roots_in_word: Popcount = Popcount::new(parallel),
        counted_bits: usize = error_count.width().min(roots_in_word.count.width()),
        let counting = beside((&sums, TESTING, &roots_in_word));
        is_first_count: FlagDelay = counting,
        /// A locator that is not hopeless has no more roots than fit here, so this cannot wrap.
        roots_found: Reg = &error_count,
        let totalling = beside((counting, ADDING));
        late_degree: Delay = totalling.of(&degree),
        late_is_hopeless: BitDelay = totalling,
        /// Comes a little before the verdict, for a user that must fetch the frame.
        pub verdict_is_near: FlagDelay<Out> = beside((totalling, JUDGING)).after(notice),
        is_total: FlagDelay = totalling.after(&verdict_is_near),
        /// From the solution to the verdict.
        pub latency: usize = (&searching, words - 1, totalling, JUDGING).latency(),
    }
}

impl ChienSearch {
    /// Its `errors` are a bit for each place.
    pub fn of_places(frame: Frame) -> Self {
        Self::new(frame, 1, false)
    }
}

/// What is summed at each place, in the order of the outputs of `chien_sums`.
#[derive(Clone, Copy)]
enum Sum {
    /// Where only the places of errors are sought, the odd terms are here too.
    EvenTerms,
    OddTerms,
    Evaluator,
}

/// A coefficient of the solution.
struct Term {
    power: usize,
    sum: Sum,
}

/// Those of one codeword, in the order of the solution.
fn terms(frame: Frame, only_locates: bool) -> Vec<Term> {
    let (roots, errors) = (frame.equations.roots, frame.equations.capacity());
    // RiBM's evaluator is the part of the product above x^r, so Forney's formula gains that factor.
    let evaluator = (0..errors)
        .filter(|_| !only_locates)
        .map(|power| Term { power: power + roots.first + roots.count, sum: Sum::Evaluator });
    let locator = (0..=errors).map(|power| Term {
        power,
        sum: if only_locates || power % 2 == 0 { Sum::EvenTerms } else { Sum::OddTerms },
    });
    evaluator.chain(locator).collect()
}

/// The lowest bit of a term of the codeword at this `place`, counted from the start of the present
/// word. Interleaved codewords change places as the search moves on.
fn term_bit(frame: Frame, terms: &[Term], place: usize, term: usize) -> usize {
    let codeword = frame.interleave() - 1 - place % frame.interleave();
    (codeword * terms.len() + term) * frame.equations.roots.field.bits()
}

fn chien_step(frame: Frame, terms: &[Term]) -> XorMatrix {
    let (field, parallel, depth) =
        (&frame.equations.roots.field, frame.parallel, frame.interleave());
    let width = depth * terms.len() * field.bits();
    let mut matrix = Matrix::empty(width, width);
    for (index, term) in terms.iter().enumerate() {
        for place in 0..depth {
            let factor = field.alpha_to(term.power * ((place + parallel) / depth));
            let [from, to] = [place + parallel, place].map(|at| term_bit(frame, terms, at, index));
            add_linear_map(&mut matrix, field, from, to, |x| field.multiply(x, factor));
        }
    }
    let (base, field) = (base(field), field_name(field));
    let summary = match depth {
        1 => format!("the term in x^j is multiplied by {base}^({parallel} j)"),
        _ => format!(
            "the {depth} codewords change places, and the term in x^j of each is multiplied by \
             {base}^j for every place that it had in the word"
        ),
    };
    let summary = format!("Moves the search on by a word: {summary}, in {field}.");
    XorMatrix::new(Title::new("chien_step", summary), matrix)
}

fn chien_sums(frame: Frame, terms: &[Term]) -> XorPipe {
    let (field, parallel, depth) =
        (&frame.equations.roots.field, frame.parallel, frame.interleave());
    let (sums, what) = match terms[0].sum {
        Sum::EvenTerms => (1, "The locator"),
        _ => (3, "The locator's even terms, then its odd terms, then the evaluator,"),
    };
    // Place p of a codeword of N symbols is tested at α^(p − (N − 1)).
    let first_place = field.order() - (frame.places_each() - 1) % field.order();
    let bits = field.bits();
    let mut matrix = Matrix::empty(depth * terms.len() * bits, sums * parallel * bits);
    for (index, term) in terms.iter().enumerate() {
        for place in 0..parallel {
            let factor = field.alpha_to(term.power * (first_place + place / depth));
            let (from, output) =
                (term_bit(frame, terms, place, index), term.sum as usize * parallel + place);
            add_linear_map(&mut matrix, field, from, output * bits, |x| field.multiply(x, factor));
        }
    }
    let place = if depth > 1 { format!("floor(p / {depth})") } else { "p".to_owned() };
    let summary = format!(
        "{what} at each place p of a word: the sum of the terms in x^j, each times \
         {}^(j ({first_place} + {place})), in {}.",
        base(field),
        field_name(field)
    );
    XorPipe::new(Title::new("chien_sums", summary), [matrix])
}

impl Logic for ChienSearch {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: load the polynomials, and then move them on by a word in each clock.");
        self.searching.start.next = self.sink.valid.val();
        self.step.x.next = self.terms.val();
        self.slack.next = self.sink.data[self.slack_low..][..self.slack.width()].val();
        self.twice_degree.next = self.full_slack.val() - self.slack.val();
        if self.sink.valid.val() {
            self.terms.next = self.sink.data[self.terms_low..self.slack_low].val();
            self.degree.next = self.twice_degree[1..][..self.degree.width()].val();
            comment!("The top two bits are the slack's sign and the bit that rejects the frame.");
            self.is_hopeless.next = self.sink.data[self.sink.data.width() - 2..].val().any();
        } else {
            self.terms.next = self.step.y.val();
        }

        comment!(
            "Step 2: sum the terms at each place of the word, and see where the locator is 0."
        );
        self.sums.x.next = self.terms.val();
        if self.only_locates {
            self.locator.next = self.sums.y.val();
            for i in 0..self.is_root.width() {
                self.is_root[i].next = self.locator[Lane(i)].val() == 0;
            }
        } else {
            self.even_terms.next = self.sums.y[..self.sum_bits].val();
            self.odd_terms.next = self.sums.y[self.sum_bits..2 * self.sum_bits].val();
            self.evaluator.next = self.sums.y[2 * self.sum_bits..].val();
            for i in 0..self.is_root.width() {
                self.is_root[i].next =
                    self.even_terms[Lane(i)].val() == self.odd_terms[Lane(i)].val();
            }
        }

        for i in 0..self.is_root.width() {
            if self.in_use.is_some && !self.in_use[i].val() {
                self.is_root[i].next = false;
            }
        }

        comment!("Step 3: find the value of the error at each root.");
        if self.only_locates {
            self.errors.next = self.is_root.val();
        }
        for i in 0..self.forney.len() {
            self.forney[i].evaluator.next = self.evaluator[Lane(i)].val();
            self.forney[i].odd_terms.next = self.odd_terms[Lane(i)].val();
            self.forney[i].is_root.next = self.is_root[i].val();
            self.errors[Lane(i)].next = self.forney[i].error.val();
        }

        comment!("Step 4: count the roots.");
        self.roots_in_word.bits.next = self.is_root.val();
        self.is_first_count.next = self.searching.first.val();
        if self.is_first_count.val() {
            self.roots_found.next = self.roots_in_word.count[..self.counted_bits].val();
        } else {
            self.roots_found.next =
                self.roots_found.val() + self.roots_in_word.count[..self.counted_bits].val();
        }

        comment!("Step 5: after the last word, compare that count with the degree.");
        self.late_degree.next = self.degree.val();
        self.late_is_hopeless.next = self.is_hopeless.val();
        self.verdict_is_near.next = self.searching.last.val();
        self.is_total.next = self.verdict_is_near.val();
        if self.is_total.val() {
            self.failed.next =
                self.late_is_hopeless.val() || self.roots_found.val() != self.late_degree.val();
            self.error_count.next = self.roots_found.val();
        }
    }
}
