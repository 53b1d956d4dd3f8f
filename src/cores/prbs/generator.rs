//! `prbs-gen`.

use super::options::PrbsOptions;
use super::predictor::PrbsPredictor;
use crate::hdl::prelude::*;

block! {
    /// A word of the sequence for each valid clock.
    pub struct PrbsGenerator(options: PrbsOptions) {
        pub sink: Stream<In> = options.width,
        pub source: Stream<Out> = Layout::data(options.width).registered(),
        sequence: PrbsPredictor = PrbsPredictor::new(options, true),
        inversion: Const = Word::ones(options.width) * options.is_inverted,
        pub latency: usize = source.latency(),
    }
}

impl Logic for PrbsGenerator {
    #[hdl_gen]
    fn update(&mut self) {
        self.sequence.valid.next = self.sink.valid.val();
        self.sequence.word.next = self.sequence.predicted.val();
        self.source.valid.next = self.sink.valid.val();
        self.source.data.next =
            self.sequence.predicted.val() ^ self.sink.data.val() ^ self.inversion.val();
    }
}
