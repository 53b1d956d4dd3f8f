//! The value of an error at any place.

use super::plan::CAPACITY;
use crate::cores::fec::decoder::{FieldMultiples, FieldMultiplier, Forney, Frame, inverses};
use crate::cores::fec::notation::field_name;
use crate::hdl::parts::{Rom, Title};
use crate::hdl::prelude::*;

block! {
    /// The value of a polynomial at the x that stands for a place. A table has the powers of each x.
    struct PolynomialValue(name: &str, frame: Frame, powers: Vec<usize>) {
        load: Wire<In>,
        coefficients: Bus<In> = Shape::lanes(powers.len(), 8),
        place: Bus<In> = 8,
        value: Reg<Out> = 8,
        let field = &frame.equations.roots.field;
        let entry = |place: usize| {
            powers.iter().rfold(0, |entry, power| entry << 8 | u64::from(field.alpha_to(power * (place + 1))))
        };
        let summary =
            format!("For place p, alpha^(j (p + 1)) for j = {powers:?}, in {}.", field_name(field));
        table: Rom =
            Rom::new(Title::new(name, summary), coefficients.width(), (0..256).map(entry).collect()).sparing_luts(),
        power: Bus = &coefficients,
        next_multiples: Vec<FieldMultiples> = powers.iter().map(|_| FieldMultiples::new(field)),
        /// Each coefficient times each power of alpha that a multiplier needs.
        multiples: Reg = Shape::lanes(powers.len(), 64),
        term: Vec<FieldMultiplier> = powers.iter().map(|_| FieldMultiplier::new(8)),
        pairs: Reg = Shape::lanes(powers.len() / 2, 8),
        sum: Bus = 8,
        latency: usize = (&table, &pairs, &value).latency(),
    }
}

impl Logic for PolynomialValue {
    #[hdl_gen]
    fn update(&mut self) {
        self.table.address.next = self.place.val();
        self.power.next = self.table.value.val();
        for i in 0..self.term.len() {
            self.next_multiples[i].element.next = self.coefficients[Lane(i)].val();
            if self.load.val() {
                self.multiples[Lane(i)].next = self.next_multiples[i].multiples.val();
            }
            self.term[i].multiples.next = self.multiples[Lane(i)].val();
            self.term[i].factor.next = self.power[Lane(i)].val();
        }
        self.sum.next = 0.into();
        for i in 0..self.pairs.lane_count() {
            self.pairs[Lane(i)].next =
                self.term[2 * i].product.val() ^ self.term[2 * i + 1].product.val();
            self.sum.next = self.sum.val() ^ self.pairs[Lane(i)].val();
        }
        self.value.next = self.sum.val();
    }
}

block! {
    /// Forney's formula for one place in each clock, for all the codewords of an engine in turn.
    pub struct ErrorValues(frame: Frame, round_clocks: usize, to_first_place: Clocks) {
        /// The evaluator and then the locator, a fixed time before their first place.
        pub sink: Stream<In> = Shape::lanes(2 * CAPACITY + 1, 8),
        pub place: Bus<In> = 8,
        pub is_root: Wire<In>,
        /// In line order; zero without `is_root`.
        pub error: Bus<Out> = 8,
        // RiBM's evaluator is the part of the product above x^2t, so the formula gains that factor.
        evaluator: PolynomialValue =
            PolynomialValue::new("evaluator_powers", frame, Vec::from_iter(2 * CAPACITY..3 * CAPACITY)),
        odd_terms: PolynomialValue =
            PolynomialValue::new("odd_powers", frame, Vec::from_iter((1..CAPACITY).step_by(2))),
        let wait = beside((to_first_place, Rom::LATENCY)).after(1).latency();
        /// The polynomials stay in each of these for a round at most.
        waiting: Vec<Reg> =
            (0..wait.div_ceil(round_clocks)).map(|_| Shape::lanes(CAPACITY + CAPACITY / 2, 8)),
        moves_on: Vec<FlagDelay> =
            (0..wait).step_by(round_clocks).map(|waited| Clocks(round_clocks.min(wait - waited))),
        last: usize = waiting.len() - 1,
        capacity: usize = CAPACITY,
        late_is_root: BitDelay = beside((&evaluator, 1)),
        forney: Forney = Forney::new(frame, inverses(&frame.equations.roots.field)),
        pub latency: usize = (&evaluator, &forney).latency(),
    }
}

impl Logic for ErrorValues {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "Step 1: keep the evaluator and the locator's odd terms while the roots are sought."
        );
        self.moves_on[0].next = self.sink.valid.val();
        if self.sink.valid.val() {
            self.waiting[0][..8 * self.capacity].next = self.sink.data[..8 * self.capacity].val();
            for i in 0..self.odd_terms.coefficients.lane_count() {
                self.waiting[0][Lane(self.capacity + i)].next =
                    self.sink.data[Lane(self.capacity + 2 * i + 1)].val();
            }
        }
        for i in 1..self.waiting.len() {
            self.moves_on[i].next = self.moves_on[i - 1].val();
            if self.moves_on[i - 1].val() {
                self.waiting[i].next = self.waiting[i - 1].val();
            }
        }

        comment!("Step 2: evaluate both at the place.");
        self.evaluator.load.next = self.moves_on[self.last].val();
        self.evaluator.coefficients.next = self.waiting[self.last][..8 * self.capacity].val();
        self.evaluator.place.next = self.place.val();
        self.odd_terms.load.next = self.moves_on[self.last].val();
        self.odd_terms.coefficients.next = self.waiting[self.last][8 * self.capacity..].val();
        self.odd_terms.place.next = self.place.val();

        comment!("Step 3: divide the one by the other.");
        self.late_is_root.next = self.is_root.val();
        self.forney.evaluator.next = self.evaluator.value.val();
        self.forney.odd_terms.next = self.odd_terms.value.val();
        self.forney.is_root.next = self.late_is_root.val();
        self.error.next = self.forney.error.val();
    }
}
