//! The start of a receiver on a 4B3T line.

use crate::cores::TernaryOptions;
use crate::cores::ternary::aligner::TernaryAligner;
use crate::cores::ternary::decoder::TernaryDecoder;
use crate::hdl::prelude::*;

block! {
    /// Turns ternary symbols at any offset into bits. Words pass even while the aligner hunts, so
    /// that the FEC receiver sees a dead line as bad frames and not as a pause.
    pub struct TernaryDemapper(options: TernaryOptions) {
        pub sink: Stream<In> = 6 * options.words,
        pub source: Stream<Out> = 4 * options.words,
        aligner: TernaryAligner = TernaryAligner::new(options, false),
        has_word: FlagDelay = beside(&aligner),
        decoder: TernaryDecoder = TernaryDecoder::new(options),
        latency: usize = (&aligner, &decoder).latency(),
    }
}

impl Logic for TernaryDemapper {
    #[hdl_gen]
    fn update(&mut self) {
        Stream::join(&mut self.sink, &mut self.aligner.sink);
        self.has_word.next = self.sink.valid.val();
        self.decoder.sink.valid.next = self.has_word.val();
        self.decoder.sink.data.next = self.aligner.source.data.val();
        Stream::join(&mut self.decoder.source, &mut self.source);
    }
}
