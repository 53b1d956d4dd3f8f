//! The verdict of a decoder that corrects nothing.

use super::frame_store::FrameStore;
use crate::hdl::parts::AllOnes;
use crate::hdl::prelude::*;

block! {
    /// Tells whether a frame has any error, which is so unless its syndromes are all zero.
    pub struct ErrorCheck(syndrome_bits: usize) {
        /// A frame's syndromes. `in_error` makes it fail whatever they are.
        pub sink: Stream<In> = Layout::data(syndrome_bits).error(),
        zeros: AllOnes = AllOnes::new(syndrome_bits),
        /// To `failed`.
        pub latency: usize = FrameStore::LATENCY.max(zeros.latency + 1),
        /// It is time to fetch the frame.
        pub verdict_is_near: FlagDelay<Out> = beside(latency).after(FrameStore::LATENCY),
        /// It holds until the next verdict.
        pub failed: Flag<Out>,
        judged: Stream = Layout::marks().error().delayed(beside(latency).after(&failed)),
        is_codeword: BitDelay = beside(&judged).after(&zeros),
    }
}

impl Logic for ErrorCheck {
    #[hdl_gen]
    fn update(&mut self) {
        self.zeros.bits.next = !self.sink.data.val();
        self.is_codeword.next = self.zeros.all.val();
        self.verdict_is_near.next = self.sink.valid.val();
        Marks::join(&mut self.sink, &mut self.judged);
        if self.judged.valid.val() {
            self.failed.next = self.judged.error.val() || !self.is_codeword.val();
        }
    }
}
