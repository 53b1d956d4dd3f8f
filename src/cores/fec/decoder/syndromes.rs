//! A frame's syndromes.

use super::field_logic::add_linear_map;
use crate::cores::fec::check_space::{CheckSpace, useful_roots};
use crate::cores::fec::options::Codec;
use crate::hdl::parts::{FlagDelay, Matrix, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

#[derive(LogicBlock)]
pub struct Syndromes {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub first: Wire<In>,
    pub last: Wire<In>,
    /// Comes a clock after its marks.
    pub word: Bus<In>,
    pub done: Wire<Out>,
    /// One for each root, with `done`.
    pub values: Bus<Out>,
    share: XorPipe,
    shared_valid: FlagDelay,
    shared_first: FlagDelay,
    advance: XorMatrix,
    sums: Reg,
    /// A binary code's even syndromes are squares of others, and are not summed.
    squares: Vec<XorPipe>,
    finished: FlagDelay,
    is_binary: Switch,
    _latency: usize,
}

impl Syndromes {
    pub fn new(codec: &Codec, roots: &Roots) -> Self {
        let (field, bits) = (&roots.field, roots.field.bits());
        let summed: Vec<_> =
            useful_roots(&codec.code, roots).into_iter().map(|root| root.0).collect();
        let space = CheckSpace::new(&codec.code, Some(&summed), codec.parallel);
        let share = XorPipe::new([Matrix::from_columns(
            space.width(),
            space.word_columns(codec.parallel, 0),
        )]);
        let squaring = || {
            let mut matrix = Matrix::empty(space.width(), roots.count * bits);
            for (index, &root) in summed.iter().enumerate() {
                let conjugates = field.conjugates(root).into_iter().enumerate();
                for (squarings, exponent) in
                    conjugates.filter(|&(_, exponent)| exponent <= roots.count)
                {
                    add_linear_map(&mut matrix, field, index * bits, (exponent - 1) * bits, |x| {
                        field.power(x, 1 << squarings)
                    });
                }
            }
            XorPipe::new([matrix])
        };
        let is_binary = codec.code.symbol_bits() == 1;
        let squares = Vec::from_iter(is_binary.then(squaring));
        let latency = share.latency() + 1 + squares.iter().map(XorPipe::latency).sum::<usize>();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            first: Wire::new(),
            last: Wire::new(),
            word: Bus::new(codec.word_bits()),
            done: Wire::new(),
            values: Bus::new(roots.count * bits),
            shared_valid: FlagDelay::new(1 + share.latency()),
            shared_first: FlagDelay::new(1 + share.latency()),
            share,
            advance: XorMatrix::new(Matrix::from_columns(
                space.width(),
                &space.shift_columns(codec.parallel),
            )),
            sums: Reg::new(space.width()),
            squares,
            finished: FlagDelay::new(1 + latency),
            is_binary: Switch::new(is_binary),
            _latency: latency,
        }
    }

    /// From a frame's last word.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Syndromes {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("syndromes: The frame's value at each root of the code, by Horner's rule.");
        clock!(self, clock, share, shared_valid, shared_first, sums, finished);
        self.share.x.next = self.word.val();
        self.shared_valid.rst.next = self.rst.val();
        self.shared_valid.d.next = self.valid.val();
        self.shared_first.rst.next = self.rst.val();
        self.shared_first.d.next = self.first.val();
        self.advance.x.next = self.sums.val();
        if self.shared_valid.q.val() {
            if self.shared_first.q.val() {
                self.sums.next = self.share.y.val();
            } else {
                self.sums.next = self.share.y.val() ^ self.advance.y.val();
            }
        }
        for k in 0..self.squares.len() {
            clock!(self, clock, squares[k]);
            self.squares[k].x.next = self.sums.val();
            self.values.next = self.squares[k].y.val();
        }
        if !self.is_binary.val() {
            self.values.next = self.sums.val();
        }
        self.finished.rst.next = self.rst.val();
        self.finished.d.next = self.valid.val() && self.last.val();
        self.done.next = self.finished.q.val();
    }
}
