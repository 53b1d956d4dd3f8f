//! As many solvers as the rate of frames needs.

use super::solver::KeyEquationSolver;
use crate::cores::fec::equations::Equations;
use crate::hdl::prelude::*;

block! {
    /// Solves one key equation in each frame time. If a solver takes longer than that, several take
    /// the frames in turn.
    pub struct SolverBank(equations: Equations, frame_words: usize) {
        let folding = equations.folding(frame_words);
        let solvers = (0..folding.solvers).map(|_| KeyEquationSolver::new(equations, folding));
        let (solvers, takes_turns) = (Vec::from_iter(solvers), folding.solvers > 1);
        /// A frame's syndromes. With `in_error` the frame is rejected, whatever they are.
        pub sink: Stream<In> = &solvers[0].sink,
        /// The solution, as a solver gives it.
        pub source: Stream<Out> = solvers[0].source.layout().delayed(Clocks(takes_turns.into())),
        /// One bit is set: that of the solver which takes the next frame.
        turn: Option<Reg> = takes_turns.then_some(folding.solvers),
        let is_loaded_late = takes_turns && equations.has_short_paths;
        /// One bit for each solver. Each reaches all of that solver's cells.
        loads: Option<Reg> = is_loaded_late.then_some(folding.solvers),
        syndromes: Option<Reg> = is_loaded_late.then_some(&sink.data),
        is_rejected: Option<Flag> = is_loaded_late.then_some(()),
        solver: Vec<KeyEquationSolver> = solvers,
        is_done: Option<Bus> = takes_turns.then_some(folding.solvers),
        solution: Option<Bus> = takes_turns.then_some(&source.data),
        takes_erasures: bool = equations.takes_erasures,
        last: usize = folding.solvers - 1,
        pub latency: usize = (&loads, &solver[0], &source).latency(),
    }
}

impl Logic for SolverBank {
    #[hdl_gen]
    fn update(&mut self) {
        if self.turn.is_some {
            comment!("Step 1: give the frame to the solver whose turn it is.");
            if self.rst.val() {
                self.turn.next = 1.into();
            } else if self.sink.valid.val() {
                self.turn[0].next = self.turn[self.last].val();
                self.turn[1..].next = self.turn[..self.last].val();
            }
            for i in 0..self.solver.len() {
                if self.loads.is_some {
                    self.loads[i].next =
                        self.sink.valid.val() && self.turn[i].val() && !self.rst.val();
                    self.solver[i].sink.valid.next = self.loads[i].val();
                    self.solver[i].sink.data.next = self.syndromes.val();
                    self.solver[i].sink.error.next = self.is_rejected.val();
                } else {
                    self.solver[i].sink.valid.next = self.sink.valid.val() && self.turn[i].val();
                    self.solver[i].sink.data.next = self.sink.data.val();
                    if self.takes_erasures {
                        self.solver[i].sink.ctrl.next = self.sink.ctrl.val();
                    }
                    self.solver[i].sink.error.next = self.sink.error.val();
                }
            }
            if self.loads.is_some {
                self.syndromes.next = self.sink.data.val();
                self.is_rejected.next = self.sink.error.val();
            }

            comment!("Step 2: take the solution of the one that is done. No two are at once.");
            self.solution.next = 0.into();
            for i in 0..self.solver.len() {
                self.is_done[i].next = self.solver[i].source.valid.val();
                if self.solver[i].source.valid.val() {
                    self.solution.next = self.solution.val() | self.solver[i].source.data.val();
                }
            }
            self.source.valid.next = self.is_done.val().any();
            self.source.data.next = self.solution.val();
        } else {
            Stream::join(&mut self.sink, &mut self.solver[0].sink);
            Stream::join(&mut self.solver[0].source, &mut self.source);
        }
    }
}
