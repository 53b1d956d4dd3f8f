//! A frame's syndromes.

use super::field_logic::add_linear_map;
use crate::cores::fec::check_space::{CheckSpace, useful_roots};
use crate::cores::fec::options::Codec;
use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

block! {
    /// The frame's value at each root of the code, by Horner's rule.
    pub struct Syndromes(codec: &Codec, roots: &Roots) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        pub last: Wire<In>,
        /// Comes a clock after its marks.
        pub word: Bus<In> = codec.word_bits(),
        pub done: Wire<Out>,
        let (field, bits) = (&roots.field, roots.field.bits());
        /// One for each root, with `done`.
        pub values: Bus<Out> = roots.count * bits,
        let summed: Vec<_> =
            useful_roots(&codec.code, roots).into_iter().map(|root| root.0).collect();
        let space = CheckSpace::new(&codec.code, Some(&summed), codec.parallel);
        share: XorPipe = XorPipe::new(
            Title::todo(),
            [Matrix::from_columns(space.width(), space.word_columns(codec.parallel, 0))],
        ),
        shared_valid: FlagDelay = Clocks(1 + share.latency()),
        shared_first: FlagDelay = Clocks(1 + share.latency()),
        advance: XorMatrix = XorMatrix::new(
            Title::todo(),
            Matrix::from_columns(space.width(), &space.shift_columns(codec.parallel)),
        ),
        sums: Reg = space.width(),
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
            XorPipe::new(Title::todo(), [matrix])
        };
        let is_binary = codec.code.symbol_bits() == 1;
        /// A binary code's even syndromes are squares of others, and are not summed.
        squares: Option<XorPipe> = is_binary.then(squaring),
        let latency = share.latency() + 1 + squares.latency();
        finished: FlagDelay = Clocks(1 + latency),
        is_binary: bool = is_binary,
        /// From a frame's last word.
        pub latency: usize = latency,
    }
}

impl Logic for Syndromes {
    #[hdl_gen]
    fn update(&mut self) {
        self.share.x.next = self.word.val();
        self.shared_valid.next = self.valid.val();
        self.shared_first.next = self.first.val();
        self.advance.x.next = self.sums.val();
        if self.shared_valid.val() {
            if self.shared_first.val() {
                self.sums.next = self.share.y.val();
            } else {
                self.sums.next = self.share.y.val() ^ self.advance.y.val();
            }
        }
        if self.squares.is_some {
            self.squares.x.next = self.sums.val();
            self.values.next = self.squares.y.val();
        }
        if !self.is_binary {
            self.values.next = self.sums.val();
        }
        self.finished.next = self.valid.val() && self.last.val();
        self.done.next = self.finished.val();
    }
}
