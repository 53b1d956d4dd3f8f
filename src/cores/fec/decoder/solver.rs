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

#[derive(LogicBlock)]
pub struct Solvers {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub start: Wire<In>,
    pub syndromes: Bus<In>,
    pub reject: Wire<In>,
    pub done: Wire<Out>,
    /// Only with `done`.
    pub solution: Bus<Out>,
    solver: Vec<Solver>,
    turn: Reg,
    finishing: Bus,
    merged: Bus,
    held_done: Flag,
    held_solution: Reg,
    last: Size,
    _latency: usize,
}

impl Solvers {
    pub fn new(roots: &Roots, frame_words: usize) -> Self {
        let folding = Folding::new(roots.count, frame_words);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            start: Wire::new(),
            syndromes: Bus::new(roots.count * roots.field.bits()),
            reject: Wire::new(),
            done: Wire::new(),
            solution: Bus::new(solution_bits(roots)),
            solver: (0..folding.solvers).map(|_| Solver::new(roots, folding)).collect(),
            turn: Reg::new(folding.solvers),
            finishing: Bus::new(folding.solvers),
            merged: Bus::new(solution_bits(roots)),
            held_done: Flag::new(),
            held_solution: Reg::new(solution_bits(roots)),
            last: Size::new(folding.solvers - 1),
            _latency: 1 + roots.count * folding.clocks_a_pass + usize::from(folding.solvers > 1),
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Solvers {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("solvers: Key-equation solvers that take the frames in turn.");
        clock!(self, clock, turn, held_done, held_solution);
        self.merged.next = 0.into();
        for i in 0..self.solver.len() {
            clock!(self, clock, solver[i]);
            self.solver[i].rst.next = self.rst.val();
            self.solver[i].start.next =
                self.start.val() && (self.last.val() == 0 || self.turn[i].val());
            self.solver[i].syndromes.next = self.syndromes.val();
            self.solver[i].reject.next = self.reject.val();
            self.finishing[i].next = self.solver[i].done.val();
            if self.last.val() == 0 {
                self.merged.next = self.solver[i].solution.val();
            } else if self.solver[i].done.val() {
                self.merged.next = self.merged.val() | self.solver[i].solution.val();
            }
        }
        if self.last.val() == 0 {
            self.done.next = self.finishing[0].val();
            self.solution.next = self.merged.val();
        } else {
            if self.rst.val() {
                self.turn.next = 1.into();
            } else if self.start.val() {
                self.turn[0].next = self.turn[self.last.val()].val();
                self.turn[1..].next = self.turn[..self.last.val()].val();
            }
            self.held_done.next = !self.rst.val() && self.finishing.val().any();
            self.held_solution.next = self.merged.val();
            self.done.next = self.held_done.val();
            self.solution.next = self.held_solution.val();
        }
    }
}

/// The cells go round a ring, a few in each clock, past the multipliers at its head.
#[derive(LogicBlock)]
struct Solver {
    clock: ClockIn,
    rst: Wire<In>,
    start: Wire<In>,
    syndromes: Bus<In>,
    reject: Wire<In>,
    done: Flag<Out>,
    solution: Bus<Out>,
    step: FrameCounter,
    pass: FrameCounter,
    is_busy: Flag,
    is_rejected: Flag,
    delta: Reg,
    theta: Reg,
    /// For each cell at the head, the delta of the cell after it.
    neighbours: Bus,
    scaled: Vec<Multiplier>,
    correction: Vec<Multiplier>,
    first_cells: Bus,
    next_delta: Bus,
    multiples: Multiples,
    /// This and `gamma` are kept as their multiples.
    discrepancy: Reg,
    gamma: Reg,
    slack: Reg,
    swaps: Flag,
    one: Const,
    /// The bits of the cells that are not at the head.
    tail: Size,
    unit_bit: Size,
    coefficients: Size,
    sign: Size,
    head_cells: Size,
}

impl Solver {
    fn new(roots: &Roots, folding: Folding) -> Self {
        let (bits, head) = (roots.field.bits(), folding.cells_a_clock);
        let cells = head * folding.clocks_a_pass;
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            start: Wire::new(),
            syndromes: Bus::new(roots.count * bits),
            reject: Wire::new(),
            done: Flag::new(),
            solution: Bus::new(solution_bits(roots)),
            step: FrameCounter::new(folding.clocks_a_pass),
            pass: FrameCounter::new(roots.count),
            is_busy: Flag::new(),
            is_rejected: Flag::new(),
            delta: Reg::lanes(cells, bits),
            theta: Reg::lanes(cells, bits),
            neighbours: Bus::lanes(head, bits),
            scaled: (0..head).map(|_| Multiplier::new(bits)).collect(),
            correction: (0..head).map(|_| Multiplier::new(bits)).collect(),
            first_cells: Bus::new(cells * bits),
            next_delta: Bus::lanes(cells, bits),
            multiples: Multiples::new(&roots.field),
            discrepancy: Reg::new(bits * bits),
            gamma: Reg::new(bits * bits),
            slack: Reg::new(slack_bits(roots)),
            swaps: Flag::new(),
            one: Const::new(Word::from_lanes(bits, (0..bits).map(|bit| 1 << bit))),
            tail: Size::new((cells - head) * bits),
            unit_bit: Size::new((roots.count + roots.count / 2) * bits),
            coefficients: Size::new(coefficient_bits(roots)),
            sign: Size::new(slack_bits(roots) - 1),
            head_cells: Size::new(head),
        }
    }
}

impl Logic for Solver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "solver: RiBM. Each pass sets delta(i) to gamma * delta(i+1) + delta(0) * theta(i)."
        );
        clock!(
            self,
            clock,
            done,
            step,
            pass,
            is_busy,
            is_rejected,
            delta,
            theta,
            discrepancy,
            gamma
        );
        clock!(self, clock, slack, swaps);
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

        self.neighbours[..(self.head_cells.val() - 1) * self.delta.lane_width()].next =
            self.delta[self.delta.lane_width()..self.neighbours.width()].val();
        if self.tail.val() == 0 || self.step.last.val() {
            self.neighbours[Lane(self.head_cells.val() - 1)].next = 0.into();
        } else {
            self.neighbours[Lane(self.head_cells.val() - 1)].next =
                self.delta[Lane(self.head_cells.val())].val();
        }
        self.first_cells[..self.unit_bit.val()].next = self.syndromes.val();
        self.first_cells[self.unit_bit.val()..].next = 1.into();
        for i in 0..self.head_cells.val() {
            self.scaled[i].multiples.next = self.gamma.val();
            self.scaled[i].factor.next = self.neighbours[Lane(i)].val();
            self.correction[i].multiples.next = self.discrepancy.val();
            self.correction[i].factor.next = self.theta[Lane(i)].val();
        }
        if self.start.val() {
            self.next_delta.next = self.first_cells.val();
            self.theta.next = self.first_cells.val();
        } else {
            self.next_delta[..self.tail.val()].next = self.delta[self.neighbours.width()..].val();
            for i in 0..self.head_cells.val() {
                self.next_delta[self.tail.val()..][Lane(i)].next =
                    self.scaled[i].product.val() ^ self.correction[i].product.val();
            }
            self.theta[..self.tail.val()].next = self.theta[self.neighbours.width()..].val();
            if self.swaps.val() {
                self.theta[self.tail.val()..].next = self.neighbours.val();
            } else {
                self.theta[self.tail.val()..].next = self.theta[..self.neighbours.width()].val();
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
                        && (!self.slack[self.sign.val()].val() || self.slack.val().all())));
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

        self.solution[..self.coefficients.val()].next = self.delta[..self.coefficients.val()].val();
        self.solution[self.coefficients.val()..][..self.slack.width()].next = self.slack.val();
        self.solution[self.coefficients.val() + self.slack.width()].next = self.is_rejected.val();
    }
}
