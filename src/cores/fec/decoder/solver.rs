//! The key equation.

use super::erasure_passes::ErasurePasses;
use super::field_logic::FieldMultiples;
use super::solver_cell::SolverCell;
use crate::cores::common::FrameCounter;
use crate::cores::fec::equations::{Equations, Folding};
use crate::hdl::prelude::*;

/// Yosys takes minutes over more. Cells that are kept apart are mapped once for all.
const MOST_CELLS_MAPPED_TOGETHER: usize = 16;

block! {
    /// The reformulated inversionless Berlekamp-Massey algorithm (RiBM) of Sarwate and Shanbhag,
    /// under their names. With r syndromes and a locator of degree t at most, it makes r passes over
    /// r + t + 1 cells. Each pass sets delta(i) to gamma * delta(i + 1) + delta(0) * theta(i). The cells go round a
    /// ring, a few in each clock, past the multipliers at its head.
    pub struct KeyEquationSolver(equations: Equations, folding: Folding) {
        let (roots, bits) = (equations.roots, equations.roots.field.bits());
        let syndromes = Layout::data(equations.syndrome_bits()).error();
        /// A frame's syndromes. With `in_error` the frame is rejected, whatever they are.
        pub sink: Stream<In> =
            if equations.takes_erasures { syndromes.ctrl(equations.syndrome_bits()) } else { syndromes },
        /// The solution is, from bit 0: the error evaluator's t coefficients, the error locator's
        /// t + 1, the slack, and a bit that rejects the frame.
        pub source: Stream<Out> =
            Layout::data(equations.solution_bits()).marks_delayed(Clocks(1)),

        /// Counts the clocks of a pass.
        step: FrameCounter = FrameCounter::new(folding.clocks_a_pass),
        pass: FrameCounter = FrameCounter::new(equations.passes()),
        is_last_step: Wire,
        is_busy: Flag,
        is_rejected: Flag,

        head_cells: usize = folding.cells_a_clock,
        let cells = Shape::lanes(head_cells * folding.clocks_a_pass, bits);
        /// The bits of the cells that are not at the head.
        tail: usize = cells.width() - head_cells * bits,
        delta: Reg = cells,
        theta: Reg = cells,
        /// For each cell at the head, delta(i + 1).
        neighbours: Bus = Shape::lanes(head_cells, bits),
        // The first cell is on the longest path, and gains from being merged with the rest of it.
        let is_kept_apart = |cell| cell > 0 && head_cells > MOST_CELLS_MAPPED_TOGETHER;
        head: Vec<SolverCell> =
            (0..head_cells).map(|cell| SolverCell::new(bits, is_kept_apart(cell))),
        /// The syndromes, then t zeros, then a one.
        initial_cells: Bus = cells.width(),
        skipped_bits: usize = (roots.count - equations.passes()) * bits,
        unit_bit: usize = (roots.count + equations.capacity()) * bits - skipped_bits,
        first_syndrome: Option<FieldMultiples> =
            equations.skips_first_pass.then(|| FieldMultiples::new(&roots.field)),
        next_delta: Bus = cells,

        next_discrepancy: FieldMultiples = FieldMultiples::new(&roots.field),
        /// delta(0) as the pass began, times each power of alpha that the multipliers need.
        discrepancy: Reg = bits * bits,
        /// In this pass the locator's length changes, and theta takes over from delta.
        length_changes: Flag,
        multiples_of_one: Const = Word::from_lanes(bits, (0..bits).map(|bit| 1 << bit)),
        /// The discrepancy at the last change of length, in the same form.
        gamma: Reg = bits * bits,
        /// Their k: the passes so far less twice the locator's length, signed.
        slack: Reg = Equations::of(roots).slack_bits(),
        minus_one: Option<Const> = equations.skips_first_pass.then(|| Word::ones(slack.width())),
        sign: usize = slack.width() - 1,
        coefficients: usize = equations.coefficient_bits(),
        /// The locators of the erasures come on `in_ctrl`. With them a locator may have degree r.
        erasures: Option<ErasurePasses> =
            equations.takes_erasures.then(|| ErasurePasses::new(roots)),
        slack_bits: usize = equations.slack_bits(),
        /// The ring after this clock, unless it is loaded.
        turned: Option<Bus> = folding.overlaps.then_some(cells),
        /// Takes the last step's result, as the ring may be loaded with the next equation instead.
        solution: Option<Reg> = folding.overlaps.then_some(&source.data),
        pub latency: usize = (equations.passes() * folding.clocks_a_pass, &source).latency(),
    }
}

impl Logic for KeyEquationSolver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the passes, from the clock in which the syndromes come.");
        self.step.rst.next = self.sink.valid.val();
        self.step.valid.next = true;
        self.step.restart.next = false;
        self.pass.rst.next = self.sink.valid.val();
        self.pass.valid.next = self.step.last.val();
        self.pass.restart.next = false;
        self.is_last_step.next = self.step.last.val() && self.pass.last.val();
        self.is_busy.next = !self.rst.val()
            && (self.sink.valid.val() || (self.is_busy.val() && !self.is_last_step.val()));

        comment!("Step 2: multiply out the cells at the head. Past the last cell, delta is zero.");
        self.neighbours[..(self.head_cells - 1) * self.delta.lane_width()].next =
            self.delta[self.delta.lane_width()..self.neighbours.width()].val();
        if self.tail == 0 || self.step.last.val() {
            self.neighbours[Lane(self.head_cells - 1)].next = 0.into();
        } else {
            self.neighbours[Lane(self.head_cells - 1)].next =
                self.delta[Lane(self.head_cells)].val();
        }
        for i in 0..self.head_cells {
            self.head[i].gamma.next = self.gamma.val();
            self.head[i].neighbour.next = self.neighbours[Lane(i)].val();
            self.head[i].discrepancy.next = self.discrepancy.val();
            self.head[i].theta.next = self.theta[Lane(i)].val();
        }

        comment!("Step 3: load the ring, or turn it and put the new cells at its end.");
        self.initial_cells[..self.unit_bit].next = self.sink.data[self.skipped_bits..].val();
        self.initial_cells[self.unit_bit..].next = 1.into();
        if self.sink.valid.val() {
            self.next_delta.next = self.initial_cells.val();
            self.theta.next = self.initial_cells.val();
        } else {
            self.next_delta[..self.tail].next = self.delta[self.neighbours.width()..].val();
            for i in 0..self.head_cells {
                self.next_delta[self.tail..][Lane(i)].next = self.head[i].delta.val();
            }
            self.theta[..self.tail].next = self.theta[self.neighbours.width()..].val();
            if self.length_changes.val() {
                self.theta[self.tail..].next = self.neighbours.val();
            } else {
                self.theta[self.tail..].next = self.theta[..self.neighbours.width()].val();
            }
            if self.erasures.is_some && self.erasures.is_running.val() {
                self.theta[self.tail..].next = self.next_delta[self.tail..].val();
            }
        }
        self.delta.next = self.next_delta.val();

        comment!("Step 4: between passes, take the next discrepancy, and settle the length.");
        self.next_discrepancy.element.next = self.next_delta[Lane(0)].val();
        if self.erasures.is_some {
            self.erasures.load.next = self.sink.valid.val();
            self.erasures.locators.next = self.sink.ctrl.val();
            self.erasures.pass_ends.next = self.step.last.val();
            self.erasures.length_changes.next = self.length_changes.val();
            self.erasures.slack.next = self.slack[..self.sign].val();
            if self.erasures.is_next.val() {
                self.next_discrepancy.element.next = self.erasures.next_locator.val();
            }
        }
        if self.sink.valid.val() || self.step.last.val() {
            self.discrepancy.next = self.next_discrepancy.multiples.val();
            comment!("It changes if that is not zero and the next slack is not negative.");
            self.length_changes.next = self.next_delta[Lane(0)].val().any()
                && (self.sink.valid.val()
                    || (!self.length_changes.val()
                        && (!self.slack[self.sign].val() || self.slack.val().all())));
            if self.erasures.is_some && self.erasures.is_next.val() {
                self.length_changes.next = false;
            }
        }
        if self.sink.valid.val() {
            self.gamma.next = self.multiples_of_one.val();
            self.slack.next = 0.into();
            self.is_rejected.next = self.sink.error.val();
        } else if self.step.last.val() && self.length_changes.val() {
            self.gamma.next = self.discrepancy.val();
            self.slack.next = !self.slack.val();
        } else if self.step.last.val() && !(self.erasures.is_some && self.erasures.is_running.val())
        {
            self.slack.next = self.slack.val() + 1;
        }
        if self.first_syndrome.is_some {
            comment!(
                "Any locator of length 1 explains one syndrome, so the first pass only shifts."
            );
            self.first_syndrome.element.next = self.sink.data[..self.skipped_bits].val();
            if self.sink.valid.val() {
                if self.first_syndrome.element.val().any() {
                    self.gamma.next = self.first_syndrome.multiples.val();
                    self.slack.next = self.minus_one.val();
                    self.length_changes.next = false;
                } else {
                    self.slack.next = 1.into();
                }
            }
        }

        comment!("Step 5: after the last pass, the lowest cells hold the two polynomials.");
        self.source.valid.next = self.is_busy.val() && self.is_last_step.val();
        self.source.data[..self.coefficients].next = self.delta[..self.coefficients].val();
        if self.erasures.is_some {
            comment!("The search takes twice the room as the slack.");
            self.source.data[self.coefficients].next = false;
            self.source.data[self.coefficients + 1..][..self.sign].next = self.erasures.room.val();
            self.source.data[self.coefficients + 1 + self.sign].next = self.slack[self.sign].val();
        } else {
            self.source.data[self.coefficients..][..self.slack_bits].next = self.slack.val();
        }
        self.source.data[self.coefficients + self.slack_bits].next = self.is_rejected.val();
        if self.solution.is_some {
            self.turned[..self.tail].next = self.delta[self.neighbours.width()..].val();
            for i in 0..self.head_cells {
                self.turned[self.tail..][Lane(i)].next = self.head[i].delta.val();
            }
            self.solution[..self.coefficients].next = self.turned[..self.coefficients].val();
            if self.length_changes.val() {
                self.solution[self.coefficients..][..self.slack_bits].next = !self.slack.val();
            } else {
                self.solution[self.coefficients..][..self.slack_bits].next = self.slack.val() + 1;
            }
            self.solution[self.coefficients + self.slack_bits].next = self.is_rejected.val();
            self.source.data.next = self.solution.val();
        }
    }
}
