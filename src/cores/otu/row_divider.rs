//! Dividing each row by the generator, for the sender and the receiver alike.

use super::options::Otu;
use crate::cores::common::Timetable;
use crate::cores::fec::check_space::CheckSpace;
use crate::cores::fec::notation::interleaved_generator;
use crate::cores::packet::series_product;
use crate::hdl::parts::{LUT_INPUTS, Matrix, Title, XorMatrix, XorTree};
use crate::hdl::prelude::*;
use crate::model::otn::{Content, INTERLEAVE, code};

block! {
    /// Long division of a row's sixteen codewords at once. The message's remainder is XORed onto
    /// the parity's places. That makes the parity of zeros, and of a received parity the remainder of
    /// the errors. Nothing is left after that, so the next row can follow in the same word.
    pub struct RowDivider(otu: Otu, passes_message: bool) {
        /// Otherwise the quotient comes out in the message's places.
        passes_message: bool = passes_message,
        pub sink: Stream<In> = otu.word_bits(),
        pub source: Stream<Out> = sink.layout().registered(),
        let stripes = Shape::lanes(otu.stripes_a_word(), otu.word_bits() / otu.stripes_a_word());
        let entry = |word| {
            Word::from_bits(otu.contents(word).step_by(INTERLEAVE).map(|it| it != Content::Parity))
        };
        timetable: Timetable = Timetable::new(
            Title::new("message_timetable", "For each stripe of a word: it is no parity."),
            &Vec::from_iter((0..otu.frame_words() / 2).map(entry)),
        ),

        let code = code();
        let (space, name) =
            (CheckSpace::interleaved(&code, INTERLEAVE, None, 0), interleaved_generator(&code, INTERLEAVE));
        let times_generator = |bytes, places| series_product(&code, space.generator(), bytes, places);
        let mut later_terms = times_generator(otu.bytes, otu.bytes + space.width() / 8);
        later_terms.rows = later_terms.rows.split_off(otu.word_bits());
        let second_term = (otu.stripes_a_word() > 1).then(|| {
            let Matrix { inputs, rows } = times_generator(INTERLEAVE, 2 * INTERLEAVE);
            Matrix { inputs, rows: rows[inputs..].to_vec() }
        });
        let carried = second_term.iter().flat_map(|term| later_terms.then(term).rows);
        later_terms.rows.extend(Vec::from_iter(carried));
        /// The last word's part of the quotient. Its product with the generator is still to be added.
        quotient: Reg = stripes,
        /// The sums of a nibble's bits are shared, so that a codeword's bit takes one more LUT.
        nibble_sums: XorTree = XorTree::new(
            Title::new("quotient_terms", format!("The terms of a word times {name}.")),
            later_terms,
            LUT_INPUTS,
            LUT_INPUTS,
        ),
        product: XorMatrix = XorMatrix::new(
            Title::new("quotient_product", "Adds up the terms of quotient_terms."),
            (*nibble_sums.left).clone(),
        ),
        /// What the words before that one add to the coming ones.
        remainder: Reg = space.width() - otu.word_bits(),
        sum: Bus = space.width(),
        overflow: Bus = stripes,
        next_stripe: Option<XorMatrix> = second_term.map(|term| {
            let summary = format!("A stripe times the second term of {name}.");
            XorMatrix::new(Title::new("next_stripe", summary), term)
        }),
        /// What the word's first stripe adds to its second.
        carry: Option<Bus> = next_stripe.as_ref().map(|_| quotient.lane_width()),
        stripe_bits: usize = quotient.lane_width(),
        pub latency: usize = source.latency(),
    }
}

impl Logic for RowDivider {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: add the last quotient times the generator to the remainder.");
        self.nibble_sums.x.next = self.quotient.val();
        self.product.x.next = self.nibble_sums.terms.val();
        self.sum.next = self.remainder.val();
        self.sum.next = self.sum.val() ^ self.product.y[..self.sum.width()].val();

        comment!("Step 2: add its first word to the one that comes.");
        self.timetable.advance.next = self.sink.valid.val();
        self.overflow.next = self.sink.data.val() ^ self.sum[..self.overflow.width()].val();
        if self.next_stripe.is_some {
            comment!(
                "The product has the quotient's share of this ready, which shortens the loop."
            );
            self.next_stripe.x.next =
                self.sink.data[..self.stripe_bits].val() ^ self.remainder[..self.stripe_bits].val();
            self.carry.next = self.next_stripe.y.val() ^ self.product.y[self.sum.width()..].val();
            self.overflow[Lane(1)].next =
                self.overflow[Lane(1)].val() ^ (self.carry.val() * self.timetable.entry[0].val());
        }

        comment!("Step 3: in the message that is the next quotient, and after it the output.");
        self.source.valid.next = self.sink.valid.val();
        for i in 0..self.quotient.lane_count() {
            if self.passes_message && self.timetable.entry[i].val() {
                self.source.data[i * self.stripe_bits..][..self.stripe_bits].next =
                    self.sink.data[i * self.stripe_bits..][..self.stripe_bits].val();
            } else {
                self.source.data[i * self.stripe_bits..][..self.stripe_bits].next =
                    self.overflow[Lane(i)].val();
            }
            if self.rst.val() || (self.sink.valid.val() && !self.timetable.entry[i].val()) {
                self.quotient[Lane(i)].next = 0.into();
            } else if self.sink.valid.val() {
                self.quotient[Lane(i)].next = self.overflow[Lane(i)].val();
            }
        }
        if self.rst.val() {
            self.remainder.next = 0.into();
        } else if self.sink.valid.val() {
            self.remainder.next = self.sum[self.overflow.width()..].val();
        }
    }
}
