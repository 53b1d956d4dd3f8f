//! The scrambler of Clause 49, any number of bits a clock.

use crate::hdl::parts::{FlagDelay, Matrix, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::scrambler::{FAR_TAP, NEAR_TAP};

/// Up to this width a bit depends on at most three input bits, which need no stage of their own.
const WIDEST_IN_ONE_CLOCK: usize = 2 * NEAR_TAP;

#[derive(LogicBlock)]
pub struct Scrambler {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Bus<Out>,
    from_data: Vec<XorMatrix>,
    from_wide_data: Vec<XorPipe>,
    data_share: Bus,
    summed: FlagDelay,
    from_history: XorMatrix,
    /// The latest line bits, the output word among them.
    history: Reg,
    ones: Const,
    old_bits: Size,
    _latency: usize,
}

top_level!(Scrambler: rst, in_valid, in_data => out_valid, out_data);

impl Scrambler {
    pub fn new(width: usize) -> Self {
        let (from_history, from_data) = Matrix::recurrence([NEAR_TAP, FAR_TAP], width);
        let is_wide = width > WIDEST_IN_ONE_CLOCK;
        let from_wide_data = Vec::from_iter(is_wide.then(|| XorPipe::new([from_data.clone()])));
        let summing = from_wide_data.iter().map(XorPipe::latency).sum();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            out_valid: Flag::new(),
            out_data: Bus::new(width),
            from_data: Vec::from_iter((!is_wide).then(|| XorMatrix::new(from_data))),
            from_wide_data,
            data_share: Bus::new(width),
            summed: FlagDelay::new(summing),
            from_history: XorMatrix::new(from_history),
            history: Reg::new(width.max(FAR_TAP)),
            ones: Const::new(Word::ones(width.max(FAR_TAP))),
            old_bits: Size::new(FAR_TAP.saturating_sub(width)),
            _latency: summing + 1,
        }
    }

    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Scrambler {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("scrambler: s(n) = d(n) ^ s(n-39) ^ s(n-58), unrolled over a word.");
        clock!(self, clock, out_valid, summed, history);
        for k in 0..self.from_data.len() {
            self.from_data[k].x.next = self.in_data.val();
            self.data_share.next = self.from_data[k].y.val();
        }
        for k in 0..self.from_wide_data.len() {
            clock!(self, clock, from_wide_data[k]);
            self.from_wide_data[k].x.next = self.in_data.val();
            self.data_share.next = self.from_wide_data[k].y.val();
        }
        self.summed.rst.next = self.rst.val();
        self.summed.d.next = self.in_valid.val();
        self.from_history.x.next =
            self.history[self.history.width() - self.from_history.x.width()..].val();
        if self.rst.val() {
            self.history.next = self.ones.val();
        } else if self.summed.q.val() {
            self.history[..self.old_bits.val()].next = self.history[self.in_data.width()..].val();
            self.history[self.old_bits.val()..].next =
                self.data_share.val() ^ self.from_history.y.val();
        }
        self.out_valid.next = !self.rst.val() && self.summed.q.val();
        self.out_data.next = self.history[self.old_bits.val()..].val();
    }
}

#[derive(LogicBlock)]
pub struct Descrambler {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    history: Reg,
    line: Bus,
    ones: Const,
    between_taps: Size,
}

top_level!(Descrambler: rst, in_valid, in_data => out_valid, out_data);

impl Descrambler {
    pub const LATENCY: usize = 1;

    pub fn new(width: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            out_valid: Flag::new(),
            out_data: Reg::new(width),
            history: Reg::new(FAR_TAP),
            line: Bus::new(FAR_TAP + width),
            ones: Const::new(Word::ones(FAR_TAP)),
            between_taps: Size::new(FAR_TAP - NEAR_TAP),
        }
    }
}

impl Logic for Descrambler {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("descrambler: d(n) = s(n) ^ s(n-39) ^ s(n-58).");
        clock!(self, clock, out_valid, out_data, history);
        self.line[..self.history.width()].next = self.history.val();
        self.line[self.history.width()..].next = self.in_data.val();
        self.out_data.next = self.in_data.val()
            ^ self.line[self.between_taps.val()..][..self.in_data.width()].val()
            ^ self.line[..self.in_data.width()].val();
        self.out_valid.next = !self.rst.val() && self.in_valid.val();
        if self.rst.val() {
            self.history.next = self.ones.val();
        } else if self.in_valid.val() {
            self.history.next = self.line[self.in_data.width()..].val();
        }
    }
}
