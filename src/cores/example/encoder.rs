//! The hardware of `parity-enc`.

use super::options::ParityOptions;
use crate::cores::line::reverser::Reverser;
use crate::hdl::parts::{Matrix, Title, XorPipe};
use crate::hdl::prelude::*;

block! {
    /// Adds to each word the bit that makes its number of ones even.
    pub struct ParityEncoder(options: ParityOptions) {
        let width = options.width;
        let all_bits = Matrix { inputs: width, rows: vec![Vec::from_iter(0..width)] };
        parity: XorPipe =
            XorPipe::new(Title::new("parity", "The sum of all bits."), [all_bits]),
        pub sink: Stream<In> = Layout::data(width).first(),
        pub source: Stream<Out> = Layout::data(width + 1).first().marks_delayed(beside(&parity)),
        reverser: Option<Reverser> = options.reverses_bits.then(|| Reverser::new(width)),
        /// The word, while its parity is summed.
        word: Delay = beside(&parity).of(width),
        pub latency: usize = parity.latency(),
    }
}

impl Logic for ParityEncoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: sum the bits, and keep the word for as long.");
        self.parity.x.next = self.sink.data.val();
        if self.reverser.is_some {
            self.reverser.word.next = self.sink.data.val();
            self.word.next = self.reverser.reversed.val();
        } else {
            self.word.next = self.sink.data.val();
        }

        comment!("Step 2: send both.");
        Marks::join(&mut self.sink, &mut self.source);
        self.source.first.next = self.sink.valid.val() && self.sink.first.val();
        self.source.data[..self.word.width()].next = self.word.val();
        self.source.data[self.word.width()..].next = self.parity.y.val();
    }
}
