//! The check of a window that moves on by one word in each clock:
//! S' = S·x^P + leaving·x^N + entering.

use super::options::SyncParameters;
use crate::hdl::parts::{AllOnes, Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;

/// What the buffer holds for each word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    CheckValues,
    /// The word, or one with the same remainder, of so many symbols.
    Symbols(usize),
}

block! {
    /// One iterator, which updates a window's check from the words that enter and leave it. Tap j
    /// tests the window that ends j symbols before the end of the word.
    ///
    /// That window's check, times x^j, is the new check without the share of the last j symbols that
    /// entered and left. Those shares are partial sums of what the iterator adds anyway.
    pub struct SlidingCheck(parameters: &SyncParameters, kept: Kept, taps: usize) {
        let (space, plan, width) = (&parameters.space, &parameters.plan, parameters.space.width());
        let shares = window_shares(parameters, kept, taps);
        pub valid: Wire<In>,
        pub entering: Bus<In> = shares.x.width() / 2,
        pub leaving: Bus<In> = &entering,
        /// For each tap, whether its window is a frame.
        pub passes: Bus<Out> = taps,
        /// Part j of its output is the share of the last j + 1 symbols, and the top part that of all.
        shares: XorPipe = shares,
        total_low: usize = (taps - 1) * width,
        shares_valid: FlagDelay = beside(&shares),
        step: XorMatrix = space.step("check_step", parameters.parallel()),
        check: Reg = width,
        held_shares: Reg = Shape::lanes((taps - 1).max(1), width),
        let frame_check = space.of_frame(plan.mask.bits(plan.code.frame_bits()));
        /// A codeword's check is zero, so a frame's is that of the mask. Tap j has it times x^j.
        mask_check: Vec<Const> = space.multiples(&frame_check).take(taps),
        matches: Vec<AllOnes> = (0..taps).map(|_| AllOnes::new(width)),
        pub latency: usize = (&shares, &check, &matches[0]).latency(),
    }
}

fn window_shares(parameters: &SyncParameters, kept: Kept, taps: usize) -> XorPipe {
    let (space, length) = (&parameters.space, parameters.plan.code.length());
    let matrices = match kept {
        Kept::CheckValues => {
            let columns = [0, length].map(|power| space.shift_columns(power));
            vec![Matrix::from_columns(space.width(), columns.iter().flatten())]
        }
        Kept::Symbols(symbols) => share_matrices(parameters, symbols, taps),
    };
    let summary = format!("For entering(x) + leaving(x) x^{length}, {}.", space.meaning());
    let shares = XorPipe::new(Title::new("window_shares", summary), matrices);
    if parameters.is_tuned { shares.laid_out() } else { shares }
}

/// Each of the last symbols' own share, then running sums of those, four lanes at a time.
fn share_matrices(parameters: &SyncParameters, symbols: usize, taps: usize) -> Vec<Matrix> {
    let (space, code) = (&parameters.space, &parameters.plan.code);
    let width = space.width();
    let mut own = Matrix::empty(0, taps * width);
    for lowest_degree in [0, code.length()] {
        for (bit, column) in space.word_columns(symbols, lowest_degree).enumerate() {
            let lane = (symbols - 1 - bit / code.symbol_bits()).min(taps - 1);
            column.set_bits().for_each(|row| own.rows[lane * width + row].push(own.inputs));
            own.inputs += 1;
        }
    }
    let running_sums = |span: usize| {
        let terms = |row: usize| {
            let (lane, run_start) = (row / width, row / width / (4 * span) * (4 * span));
            let earlier_ends = (run_start + span - 1..lane).step_by(span);
            earlier_ends.chain([lane]).map(|lane| lane * width + row % width).collect()
        };
        Matrix { inputs: taps * width, rows: (0..taps * width).map(terms).collect() }
    };
    let spans =
        std::iter::successors(Some(1), |span| Some(4 * span)).take_while(|&span| span < taps);
    std::iter::once(own).chain(spans.map(running_sums)).collect()
}

impl Logic for SlidingCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: work out what the two words add to the check.");
        self.shares.x[..self.entering.width()].next = self.entering.val();
        self.shares.x[self.entering.width()..].next = self.leaving.val();
        self.shares_valid.next = self.valid.val();

        comment!("Step 2: move the check on by a word, and add that.");
        self.step.x.next = self.check.val();
        if self.rst.val() {
            self.check.next = 0.into();
        } else if self.shares_valid.val() {
            self.check.next = self.step.y.val() ^ self.shares.y[self.total_low..].val();
        }

        comment!("Step 3: compare each tap's check with that of a frame.");
        self.matches[0].bits.next = !(self.check.val() ^ self.mask_check[0].val());
        self.passes[0].next = self.matches[0].all.val();
        self.held_shares[..self.total_low].next = self.shares.y[..self.total_low].val();
        for j in 1..self.matches.len() {
            self.matches[j].bits.next = !(self.check.val()
                ^ self.held_shares[Lane(j - 1)].val()
                ^ self.mask_check[j].val());
            self.passes[j].next = self.matches[j].all.val();
        }
    }
}
