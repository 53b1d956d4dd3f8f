//! `prbs-gen`.

use super::options::PrbsOptions;
use super::predictor::PrbsPredictor;
use crate::hdl::prelude::*;

block! {
    /// Gives a word of the sequence for each valid clock. A 1 in the input makes that bit wrong.
    pub struct PrbsGenerator(options: PrbsOptions) {
        pub sink: Stream<In> = options.width,
        pub source: Stream<Out> = sink.layout().registered(),
        sequence: PrbsPredictor = PrbsPredictor::new(options, true),
        /// All ones for an inverted sequence.
        inversion: Const = Word::ones(options.width) * options.is_inverted,
        pub latency: usize = source.latency(),
    }
}

impl Logic for PrbsGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        self.sequence.valid.next = self.sink.valid.val();
        self.sequence.word.next = self.sequence.predicted.val();
        Marks::join(&mut self.sink, &mut self.source);
        self.source.data.next =
            self.sequence.predicted.val() ^ self.sink.data.val() ^ self.inversion.val();
    }
}
