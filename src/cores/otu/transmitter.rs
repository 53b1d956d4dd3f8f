//! The top block of `otu-tx`.

use super::frame_builder::FrameBuilder;
use super::options::Otu;
use super::row_divider::RowDivider;
use super::scrambler::FrameScrambler;
use crate::cores::packet::TopBitFirst;
use crate::hdl::prelude::*;

block! {
    /// Sends payload in OTUk frames. The overhead and the parity go out by themselves while
    /// `in_ready` is low, as they do after a reset.
    pub struct OtuTransmitter(otu: Otu, in_link: bool) {
        pub sink: Stream<In> = Layout::data(otu.word_bits()).ready(),
        /// For row 3, columns 13 and 14.
        pub experimental: Option<Bus<In>> = in_link.then_some(16),
        pub source: Stream<Out> = otu.word_bits(),
        /// A frame's payload has ended.
        pub frame_ends: Option<Wire<Out>> = in_link.then_some(()),
        builder: FrameBuilder = FrameBuilder::new(otu, in_link),
        line_order: TopBitFirst = TopBitFirst::new(otu.bytes),
        frame: Stream = otu.word_bits(),
        divider: Option<RowDivider> = otu.format.has_fec.then(|| RowDivider::new(otu, true)),
        scrambler: FrameScrambler = FrameScrambler::new(otu),
        pub latency: usize = (&builder, &divider, &scrambler).latency(),
    }
}

impl Logic for OtuTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: build the frame, and put each byte's top bit first.");
        Stream::join(&mut self.sink, &mut self.builder.sink);
        if self.experimental.is_some {
            self.builder.experimental.next = self.experimental.val();
            self.frame_ends.next = self.builder.source.last.val();
        }
        self.line_order.word.next = self.builder.source.data.val();
        self.frame.valid.next = self.builder.source.valid.val();
        self.frame.data.next = self.line_order.turned.val();

        comment!("Step 2: fill in the parity if there is FEC, and scramble.");
        if self.divider.is_some {
            Stream::join(&mut self.frame, &mut self.divider.sink);
            Stream::join(&mut self.divider.source, &mut self.scrambler.sink);
        } else {
            Stream::join(&mut self.frame, &mut self.scrambler.sink);
        }
        Stream::join(&mut self.scrambler.source, &mut self.source);
    }
}
