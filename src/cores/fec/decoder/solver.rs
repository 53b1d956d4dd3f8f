//! The key equation, by the reformulated inversionless Berlekamp-Massey algorithm (RiBM) of
//! Sarwate and Shanbhag. With r syndromes it makes r passes over r + t + 1 like cells.

use super::field_logic::{Multiples, Multiplier};
use crate::cores::common::FrameCounter;
use crate::cores::fec::folding::Folding;
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

/// A solution is the evaluator's t coefficients, the locator's t + 1, the *slack* (r less twice
/// the number of errors, signed), and a bit that rejects the frame.
pub fn slack_bits(roots: &Roots) -> usize {
    index_bits(roots.count + 1) + 1
}

pub fn coefficient_bits(roots: &Roots) -> usize {
    (roots.count / 2 * 2 + 1) * roots.field.bits()
}

pub fn solution_bits(roots: &Roots) -> usize {
    coefficient_bits(roots) + slack_bits(roots) + 1
}

block! {
    /// Key-equation solvers that take the frames in turn.
    pub struct Solvers(roots: &Roots, frame_words: usize) {
        pub start: Wire<In>,
        pub syndromes: Bus<In> = roots.count * roots.field.bits(),
        pub reject: Wire<In>,
        pub done: Wire<Out>,
        /// Only with `done`.
        pub solution: Bus<Out> = solution_bits(roots),
        let folding = Folding::new(roots.count, frame_words);
        solver: Vec<Solver> = (0..folding.solvers).map(|_| Solver::new(roots, folding)),
        turn: Reg = folding.solvers,
        finishing: Bus = folding.solvers,
        merged: Bus = solution_bits(roots),
        held_done: Flag,
        held_solution: Reg = solution_bits(roots),
        last: usize = folding.solvers - 1,
        pub latency: usize =
            1 + roots.count * folding.clocks_a_pass + usize::from(folding.solvers > 1),
    }
}

impl Logic for Solvers {
    #[hdl_gen]
    fn update(&mut self) {
        self.merged.next = 0.into();
        for i in 0..self.solver.len() {
            self.solver[i].start.next = self.start.val() && (self.last == 0 || self.turn[i].val());
            self.solver[i].syndromes.next = self.syndromes.val();
            self.solver[i].reject.next = self.reject.val();
            self.finishing[i].next = self.solver[i].done.val();
            if self.last == 0 {
                self.merged.next = self.solver[i].solution.val();
            } else if self.solver[i].done.val() {
                self.merged.next = self.merged.val() | self.solver[i].solution.val();
            }
        }
        if self.last == 0 {
            self.done.next = self.finishing[0].val();
            self.solution.next = self.merged.val();
        } else {
            if self.rst.val() {
                self.turn.next = 1.into();
            } else if self.start.val() {
                self.turn[0].next = self.turn[self.last].val();
                self.turn[1..].next = self.turn[..self.last].val();
            }
            self.held_done.next = !self.rst.val() && self.finishing.val().any();
            self.held_solution.next = self.merged.val();
            self.done.next = self.held_done.val();
            self.solution.next = self.held_solution.val();
        }
    }
}

block! {
    /// RiBM. Each pass sets delta(i) to gamma * delta(i+1) + delta(0) * theta(i).
    /// The cells go round a ring, a few in each clock, past the multipliers at its head.
    struct Solver(roots: &Roots, folding: Folding) {
        start: Wire<In>,
        let (bits, head) = (roots.field.bits(), folding.cells_a_clock);
        syndromes: Bus<In> = roots.count * bits,
        reject: Wire<In>,
        done: Flag<Out>,
        solution: Bus<Out> = solution_bits(roots),
        step: FrameCounter = FrameCounter::new(folding.clocks_a_pass),
        pass: FrameCounter = FrameCounter::new(roots.count),
        is_busy: Flag,
        is_rejected: Flag,
        let cells = head * folding.clocks_a_pass;
        delta: Reg = Shape::lanes(cells, bits),
        theta: Reg = Shape::lanes(cells, bits),
        /// For each cell at the head, the delta of the cell after it.
        neighbours: Bus = Shape::lanes(head, bits),
        scaled: Vec<Multiplier> = (0..head).map(|_| Multiplier::new(bits)),
        correction: Vec<Multiplier> = (0..head).map(|_| Multiplier::new(bits)),
        first_cells: Bus = cells * bits,
        next_delta: Bus = Shape::lanes(cells, bits),
        multiples: Multiples = Multiples::new(&roots.field),
        /// This and `gamma` are kept as their multiples.
        discrepancy: Reg = bits * bits,
        gamma: Reg = bits * bits,
        slack: Reg = slack_bits(roots),
        swaps: Flag,
        one: Const = Word::from_lanes(bits, (0..bits).map(|bit| 1 << bit)),
        /// The bits of the cells that are not at the head.
        tail: usize = (cells - head) * bits,
        unit_bit: usize = (roots.count + roots.count / 2) * bits,
        coefficients: usize = coefficient_bits(roots),
        sign: usize = slack_bits(roots) - 1,
        head_cells: usize = head,
    }
}

impl Logic for Solver {
    #[hdl_gen]
    fn update(&mut self) {
        self.step.rst.next = self.start.val();
        self.step.valid.next = true;
        self.step.restart.next = false;
        self.pass.rst.next = self.start.val();
        self.pass.valid.next = self.step.last.val();
        self.pass.restart.next = false;
        self.done.next =
            !self.rst.val() && self.is_busy.val() && self.step.last.val() && self.pass.last.val();
        self.is_busy.next = !self.rst.val()
            && (self.start.val()
                || (self.is_busy.val() && !(self.step.last.val() && self.pass.last.val())));

        self.neighbours[..(self.head_cells - 1) * self.delta.lane_width()].next =
            self.delta[self.delta.lane_width()..self.neighbours.width()].val();
        if self.tail == 0 || self.step.last.val() {
            self.neighbours[Lane(self.head_cells - 1)].next = 0.into();
        } else {
            self.neighbours[Lane(self.head_cells - 1)].next =
                self.delta[Lane(self.head_cells)].val();
        }
        self.first_cells[..self.unit_bit].next = self.syndromes.val();
        self.first_cells[self.unit_bit..].next = 1.into();
        for i in 0..self.head_cells {
            self.scaled[i].multiples.next = self.gamma.val();
            self.scaled[i].factor.next = self.neighbours[Lane(i)].val();
            self.correction[i].multiples.next = self.discrepancy.val();
            self.correction[i].factor.next = self.theta[Lane(i)].val();
        }
        if self.start.val() {
            self.next_delta.next = self.first_cells.val();
            self.theta.next = self.first_cells.val();
        } else {
            self.next_delta[..self.tail].next = self.delta[self.neighbours.width()..].val();
            for i in 0..self.head_cells {
                self.next_delta[self.tail..][Lane(i)].next =
                    self.scaled[i].product.val() ^ self.correction[i].product.val();
            }
            self.theta[..self.tail].next = self.theta[self.neighbours.width()..].val();
            if self.swaps.val() {
                self.theta[self.tail..].next = self.neighbours.val();
            } else {
                self.theta[self.tail..].next = self.theta[..self.neighbours.width()].val();
            }
        }
        self.delta.next = self.next_delta.val();

        self.multiples.element.next = self.next_delta[Lane(0)].val();
        comment!(
            "Between passes: take the next discrepancy, and decide whether the locator grows."
        );
        if self.start.val() || self.step.last.val() {
            self.discrepancy.next = self.multiples.multiples.val();
            self.swaps.next = self.next_delta[Lane(0)].val().any()
                && (self.start.val()
                    || (!self.swaps.val()
                        && (!self.slack[self.sign].val() || self.slack.val().all())));
        }
        if self.start.val() {
            self.gamma.next = self.one.val();
            self.slack.next = 0.into();
            self.is_rejected.next = self.reject.val();
        } else if self.step.last.val() && self.swaps.val() {
            self.gamma.next = self.discrepancy.val();
            self.slack.next = !self.slack.val();
        } else if self.step.last.val() {
            self.slack.next = self.slack.val() + 1;
        }

        self.solution[..self.coefficients].next = self.delta[..self.coefficients].val();
        self.solution[self.coefficients..][..self.slack.width()].next = self.slack.val();
        self.solution[self.coefficients + self.slack.width()].next = self.is_rejected.val();
    }
}
