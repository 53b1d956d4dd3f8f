//! The bit-interleaved parity of a frame.

use super::options::Otu;
use crate::hdl::parts::{Matrix, Title, XorPipe};
use crate::hdl::prelude::*;

block! {
    /// BIP-8: the XOR of a frame's bytes from column 15 to the parity, which the frame after the
    /// next one carries.
    pub struct Bip8(otu: Otu) {
        /// With a bit on `in_ctrl` for each byte that counts. `in_last` ends those of a frame.
        pub sink: Stream<In> = Layout::data(otu.word()).ctrl(otu.bytes).last(),
        /// That of the frame before the last that has ended.
        pub due: Reg<Out> = 8,
        covered: Reg = otu.word(),
        let column = |bit| Vec::from_iter((bit..otu.word_bits()).step_by(8));
        word_sum: XorPipe = XorPipe::new(
            Title::new("byte_sum", "The XOR of a word's bytes."),
            [Matrix { inputs: otu.word_bits(), rows: (0..8).map(column).collect() }],
        ),
        adding: Stream = Layout::marks().last().delayed(beside((&covered, &word_sum))),
        sum: Reg = 8,
        of_last_frame: Reg = 8,
    }
}

impl Logic for Bip8 {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.covered.lane_count() {
            if self.sink.ctrl[i].val() {
                self.covered[Lane(i)].next = self.sink.data[Lane(i)].val();
            } else {
                self.covered[Lane(i)].next = 0.into();
            }
        }
        self.word_sum.x.next = self.covered.val();
        Marks::join(&mut self.sink, &mut self.adding);
        if self.rst.val() {
            self.sum.next = 0.into();
            self.of_last_frame.next = 0.into();
            self.due.next = 0.into();
        } else if self.adding.valid.val() && self.adding.last.val() {
            self.sum.next = 0.into();
            self.of_last_frame.next = self.sum.val() ^ self.word_sum.y.val();
            self.due.next = self.of_last_frame.val();
        } else if self.adding.valid.val() {
            self.sum.next = self.sum.val() ^ self.word_sum.y.val();
        }
    }
}
