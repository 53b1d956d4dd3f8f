//! A frame's syndromes.

use super::field_logic::add_linear_map;
use super::frame::Frame;
use crate::cores::fec::check_space::{CheckSpace, useful_roots};
use crate::cores::fec::notation::field_name;
use crate::hdl::parts::{Matrix, Title, XorMatrix, XorPipe};
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

/// The data comes a clock after its marks.
const DATA_LAG: Clocks = Clocks(1);
const SUMMING: Clocks = Clocks(1);

block! {
    /// The syndromes of a frame r(x) are its values at the roots of the code, and are all zero for
    /// a codeword. They are summed a word at a time, by Horner's rule.
    pub struct Syndromes(frame: Frame) {
        let (code, roots, parallel) = (frame.code, frame.equations.roots, frame.parallel);
        /// The data comes a clock after its marks.
        pub sink: Stream<In> = Layout::data(frame.word_bits()).first().last(),
        let summed = Vec::from_iter(useful_roots(code, roots).iter().map(|root| root.0));
        let degrees = frame.lowest_degree() + parallel;
        let space = CheckSpace::interleaved(code, frame.interleave(), Some(&summed), degrees);
        word_syndromes: XorPipe =
            frame.tuned(space.of_word_at("word_syndromes", parallel, frame.lowest_degree())),
        /// The marks of the word that is being added to the sums.
        adding: Stream = Layout::marks().first().delayed(beside((DATA_LAG, &word_syndromes))),
        step: XorMatrix = space.step("syndrome_step", parallel),
        sums: Reg = space.width(),
        /// A binary code's even syndromes are squares of others, and are not summed.
        squares: Option<XorPipe> = code.is_binary().then(|| syndrome_squares(roots, &summed)),
        /// From the marks of a frame's last word.
        pub latency: usize = (&adding, SUMMING, &squares).latency(),
        /// Once for each frame: a syndrome for each root, with the first in the lowest bits.
        pub source: Stream<Out> =
            Layout::data(frame.equations.syndrome_bits()).marks_delayed(beside(latency)),
    }
}

/// All of a binary code's syndromes, from those at the exponents in `summed`.
fn syndrome_squares(roots: &Roots, summed: &[usize]) -> XorPipe {
    let (field, bits) = (&roots.field, roots.field.bits());
    let mut matrix = Matrix::empty(summed.len() * bits, roots.count * bits);
    for (index, &root) in summed.iter().enumerate() {
        let conjugates = field.conjugates(root).into_iter().enumerate();
        for (squarings, exponent) in conjugates.filter(|&(_, exponent)| exponent <= roots.count) {
            let square = |x| field.power(x, 1 << squarings);
            add_linear_map(&mut matrix, field, index * bits, (exponent - 1) * bits, square);
        }
    }
    let (count, field) = (roots.count, field_name(field));
    let summary = format!("S(1) to S({count}) from the odd ones, by S(2j) = S(j)^2 in {field}.");
    XorPipe::new(Title::new("syndrome_squares", summary), [matrix])
}

impl Logic for Syndromes {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: evaluate the word alone at each root.");
        self.word_syndromes.x.next = self.sink.data.val();
        Marks::join(&mut self.sink, &mut self.adding);

        comment!("Step 2: move the sums on by a word, and add that.");
        self.step.x.next = self.sums.val();
        if self.adding.valid.val() {
            if self.adding.first.val() {
                self.sums.next = self.word_syndromes.y.val();
            } else {
                self.sums.next = self.word_syndromes.y.val() ^ self.step.y.val();
            }
        }

        comment!("Step 3: hand the syndromes over after the last word.");
        self.source.valid.next = self.sink.valid.val() && self.sink.last.val();
        if self.squares.is_some {
            self.squares.x.next = self.sums.val();
            self.source.data.next = self.squares.y.val();
        } else {
            self.source.data.next = self.sums.val();
        }
    }
}
