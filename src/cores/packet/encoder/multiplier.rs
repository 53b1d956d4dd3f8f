//! From a divider's overflow to the block.

use crate::cores::fec::notation::interleaved_generator;
use crate::cores::packet::options::PacketCodec;
use crate::hdl::parts::{Matrix, Title, XorPipe};
use crate::hdl::prelude::*;
use crate::model::fec::Code;

const MASKING: Clocks = Clocks(1);

block! {
    /// Works out the quotient, ends it with the message, and multiplies it by the generator.
    pub struct Multiplier(codec: &PacketCodec, generator: &[u16]) {
        let (code, places) = (codec.code(), codec.places());
        let word = Shape::lanes(codec.lanes, codec.format.symbol_bits());
        let name = interleaved_generator(code, codec.format.interleave());
        /// The overflow, with the lanes of the message on `in_ctrl`.
        pub sink: Stream<In> = Layout::data(word).ctrl(codec.lanes),
        pub word: Reg<Out> = word,
        division: XorPipe = XorPipe::new(
            Title::new("word_quotient", format!("The quotient of a word w(x) x^r by {name}.")),
            [series_product(code, &reciprocal(code, generator, places), places, places)],
        ),
        divided: Bus = &word,
        keep: Delay = beside(&division).of(codec.lanes),
        quotient: Reg = &word,
        product: XorPipe = XorPipe::new(
            Title::new("word_product", format!("A word times {name}.")),
            [series_product(code, generator, places, places + generator.len() - 1)],
        ),
        is_adding: FlagDelay = beside((&division, MASKING, &product)),
        /// What the words so far add to those that follow. It is zero again after a block's parity.
        carried: Reg = product.y.width() - word.width(),
        sum: Bus = &product.y,
        pub latency: usize = (&is_adding, &word).latency(),
    }
}

/// The first terms of the series 1 / `generator`, both highest first.
fn reciprocal(code: &Code, generator: &[u16], terms: usize) -> Vec<u16> {
    let mut series = vec![1];
    while series.len() < terms {
        let products = generator[1..].iter().zip(series.iter().rev());
        series.push(products.fold(0, |sum, (&a, &b)| sum ^ code.multiply(a, b)));
    }
    series
}

/// The first `outputs` symbols of a word of `inputs` symbols times `series`, in line order.
pub fn series_product(code: &Code, series: &[u16], inputs: usize, outputs: usize) -> Matrix {
    let bits = code.symbol_bits();
    let column = |bit: usize| {
        let element = code.element_from_line(1 << (bit % bits));
        let products =
            series.iter().map(|&term| code.element_to_line(code.multiply(element, term)));
        let symbols = std::iter::repeat_n(0, bit / bits).chain(products).take(outputs);
        Word::from_lanes(bits, symbols.map(u64::from))
    };
    Matrix::from_columns(outputs * bits, &Vec::from_iter((0..inputs * bits).map(column)))
}

impl Logic for Multiplier {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find the quotient, and zero it past the message.");
        self.division.x.next = self.sink.data.val();
        self.divided.next = self.division.y.val();
        self.keep.next = self.sink.ctrl.val();
        for i in 0..self.keep.width() {
            self.quotient[Lane(i)].next = self.divided[Lane(i)].val() * self.keep[i].val();
        }

        comment!("Step 2: multiply it by the generator.");
        self.product.x.next = self.quotient.val();
        self.is_adding.next = self.sink.valid.val();
        self.sum.next = self.product.y.val();
        self.sum[..self.carried.width()].next =
            self.product.y[..self.carried.width()].val() ^ self.carried.val();
        self.word.next = self.sum[..self.word.width()].val();
        if self.rst.val() {
            self.carried.next = 0.into();
        } else if self.is_adding.val() {
            self.carried.next = self.sum[self.word.width()..].val();
        }
    }
}
