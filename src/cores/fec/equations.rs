//! The key equations of a decoder: their sizes, and how far their solver can be folded.
//!
//! A solver hands its *solution* to the search. It is, from bit 0: for each codeword the
//! evaluator's coefficients and then the locator's, the *slack* ([`Equations::full_slack`] less
//! twice the locators' degrees, signed), and a bit that rejects the frame.

use crate::hdl::index_bits;
use crate::model::fec::Roots;

/// Multiplier pairs in all of a decoder's solvers.
const MOST_SOLVER_CELLS: usize = 2048;

/// Those of one frame.
#[derive(Clone, Copy)]
pub struct Equations<'a> {
    pub roots: &'a Roots,
    pub takes_erasures: bool,
    pub codewords: usize,
    /// Registers, latency and block RAM are spent to save LUTs.
    pub spares_luts: bool,
    /// The solver is loaded with the result of a first pass that needs no multiplier. Not with erasures.
    pub skips_first_pass: bool,
    /// A pass takes two clocks at least, so that the next discrepancy comes from a register and not
    /// from a multiplier. Solvers that take turns are loaded from registers too. Not with erasures.
    pub has_short_paths: bool,
}

/// The least hardware that solves one equation in a given time.
#[derive(Clone, Copy)]
pub struct Folding {
    pub clocks_a_pass: usize,
    pub cells_a_clock: usize,
    /// More than one take turns, if even an unfolded solver is too slow.
    pub solvers: usize,
    /// A solver loads the next equation in the last clock of this one.
    pub overlaps: bool,
}

/// How the codewords of a frame share the solvers.
#[derive(Clone, Copy)]
pub struct Rounds {
    /// The codewords that are begun together, each in a bank of solvers of its own.
    pub banks: usize,
    pub count: usize,
    pub clocks: usize,
}

impl<'a> Equations<'a> {
    /// For one codeword, without erasures.
    pub fn of(roots: &'a Roots) -> Self {
        Self {
            roots,
            takes_erasures: false,
            codewords: 1,
            spares_luts: false,
            skips_first_pass: false,
            has_short_paths: false,
        }
    }

    pub fn of_one_codeword(self) -> Self {
        Self { codewords: 1, ..self }
    }

    /// The highest degree that a locator may have.
    pub fn capacity(self) -> usize {
        if self.takes_erasures { self.roots.count } else { self.roots.count / 2 }
    }

    /// The slack of a frame that has no error.
    pub fn full_slack(self) -> usize {
        self.codewords * self.roots.count * if self.takes_erasures { 2 } else { 1 }
    }

    /// There is room for as many locators of erasures.
    pub fn syndrome_bits(self) -> usize {
        self.codewords * self.roots.count * self.roots.field.bits()
    }

    pub fn coefficient_bits(self) -> usize {
        self.codewords * (2 * self.capacity() + 1) * self.roots.field.bits()
    }

    pub fn slack_bits(self) -> usize {
        index_bits(self.full_slack() + 1) + 1
    }

    pub fn solution_bits(self) -> usize {
        self.coefficient_bits() + self.slack_bits() + 1
    }

    /// For a count from 0 to the most that can be corrected.
    pub fn error_count_bits(self) -> usize {
        index_bits(self.codewords * self.capacity() + 1)
    }

    pub fn passes(self) -> usize {
        self.roots.count - usize::from(self.skips_first_pass)
    }

    /// For one equation in every `clocks`.
    pub fn folding(self, clocks: usize) -> Folding {
        let (passes, cells) = (self.passes(), self.roots.count + self.capacity() + 1);
        let least_clocks = if self.has_short_paths { 2 } else { 1 };
        let fold = |overlaps: bool| {
            let loading = usize::from(!overlaps);
            let cells_a_clock = cells.div_ceil(((clocks - loading) / passes).max(least_clocks));
            let clocks_a_pass = cells.div_ceil(cells_a_clock);
            let solvers = (passes * clocks_a_pass + loading).div_ceil(clocks);
            Folding { clocks_a_pass, cells_a_clock, solvers, overlaps }
        };
        let (plain, overlapped) = (fold(false), fold(true));
        let size = |folding: Folding| folding.solvers * folding.cells_a_clock;
        let may_overlap = self.spares_luts && !self.takes_erasures;
        if may_overlap && size(overlapped) < size(plain) { overlapped } else { plain }
    }

    pub fn rounds(self, frame_words: usize) -> Rounds {
        let fits = |&count: &usize| self.codewords.is_multiple_of(count);
        let count = (1..=self.codewords.min(frame_words)).rfind(fits).unwrap_or(1);
        Rounds { banks: self.codewords / count, count, clocks: frame_words / count }
    }

    /// How many solvers a frame in every `frame_words` clocks takes, and the cells of each.
    pub fn solvers(self, frame_words: usize) -> (usize, usize) {
        let rounds = self.rounds(frame_words);
        let folding = self.folding(rounds.clocks);
        (rounds.banks * folding.solvers, folding.cells_a_clock)
    }

    pub fn has_few_enough_cells(self, frame_words: usize) -> bool {
        let (solvers, cells) = self.solvers(frame_words);
        solvers * cells <= MOST_SOLVER_CELLS
    }
}
