//! The check of a window that moves on by one word in each clock:
//! S' = S·x^P + leaving·x^N + entering.

use super::options::SyncParameters;
use crate::hdl::parts::{AllOnes, FlagDelay, Matrix, XorMatrix, XorPipe};
use crate::hdl::prelude::*;

/// What the buffer holds for each word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    CheckValues,
    Words,
}

/// One iterator. Tap `j` tests the window that ends `j` symbols before the end of the word.
///
/// That window's check, times x^j, is S' without the share of the last `j` symbols that entered
/// and left. Those shares are partial sums of what the iterator adds anyway.
#[derive(LogicBlock)]
pub struct SlidingCheck {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub entering: Bus<In>,
    pub leaving: Bus<In>,
    pub passes: Bus<Out>,
    /// Lane `j` is the share of the last `j + 1` symbols, and the top lane that of them all.
    shares: XorPipe,
    summed: FlagDelay,
    advance: XorMatrix,
    check: Reg,
    held_shares: Reg,
    expected: Vec<Const>,
    matches: Vec<AllOnes>,
    total_low: Size,
}

impl SlidingCheck {
    pub fn new(parameters: &SyncParameters, kept: Kept, taps: usize) -> Self {
        let (space, plan) = (&parameters.space, &parameters.plan);
        let width = space.width();
        let shares = XorPipe::new(match kept {
            Kept::CheckValues => {
                let columns = [0, plan.code.length()].map(|power| space.shift_columns(power));
                vec![Matrix::from_columns(width, columns.iter().flatten())]
            }
            Kept::Words => share_matrices(parameters, taps),
        });
        let mask_check = space.of_frame(plan.mask.bits(plan.code.frame_bits()));
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            entering: Bus::new(shares.x.width() / 2),
            leaving: Bus::new(shares.x.width() / 2),
            passes: Bus::new(taps),
            summed: FlagDelay::new(shares.latency()),
            shares,
            advance: XorMatrix::new(Matrix::from_columns(
                width,
                &space.shift_columns(parameters.parallel()),
            )),
            check: Reg::new(width),
            held_shares: Reg::lanes((taps - 1).max(1), width),
            expected: space.multiples(&mask_check).take(taps).map(Const::new).collect(),
            matches: (0..taps).map(|_| AllOnes::new(width)).collect(),
            total_low: Size::new((taps - 1) * width),
        }
    }

    pub fn latency(&self) -> usize {
        self.shares.latency() + 1 + AllOnes::latency(self.check.width())
    }
}

/// Each of the last symbols' own share, then running sums of those, four lanes at a time.
fn share_matrices(parameters: &SyncParameters, taps: usize) -> Vec<Matrix> {
    let (space, code) = (&parameters.space, &parameters.plan.code);
    let (width, parallel) = (space.width(), parameters.parallel());
    let mut own = Matrix::empty(0, taps * width);
    for lowest_degree in [0, code.length()] {
        for (bit, column) in space.word_columns(parallel, lowest_degree).enumerate() {
            let lane = (parallel - 1 - bit / code.symbol_bits()).min(taps - 1);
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
        comment!("sliding_check: Updates a window's check from the words that enter and leave it.");
        clock!(self, clock, shares, summed, check, held_shares, matches[0]);
        self.shares.x[..self.entering.width()].next = self.entering.val();
        self.shares.x[self.entering.width()..].next = self.leaving.val();
        self.summed.rst.next = self.rst.val();
        self.summed.d.next = self.valid.val();
        self.advance.x.next = self.check.val();
        if self.rst.val() {
            self.check.next = 0.into();
        } else if self.summed.q.val() {
            self.check.next = self.advance.y.val() ^ self.shares.y[self.total_low.val()..].val();
        }

        comment!("A frame's check is that of the mask.");
        self.matches[0].bits.next = !(self.check.val() ^ self.expected[0].val());
        self.passes[0].next = self.matches[0].all.val();
        self.held_shares[..self.total_low.val()].next = self.shares.y[..self.total_low.val()].val();
        for j in 1..self.matches.len() {
            clock!(self, clock, matches[j]);
            self.matches[j].bits.next =
                !(self.check.val() ^ self.held_shares[Lane(j - 1)].val() ^ self.expected[j].val());
            self.passes[j].next = self.matches[j].all.val();
        }
    }
}
