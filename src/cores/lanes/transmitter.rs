//! `lanes-tx`.

use super::marker_inserter::MarkerInserter;
use super::ports::ROW;
use crate::cores::common::FrameCounter;
use crate::hdl::prelude::*;

block! {
    /// Gives each of four blocks to its lane. Once in each period it takes none, and sends markers.
    pub struct LanesTransmitter(period: usize) {
        pub sink: Stream<In> = Layout::data(ROW).ready(),
        pub source: Stream<Out> = ROW,
        place: FrameCounter = FrameCounter::new(period),
        inserter: MarkerInserter = MarkerInserter::new(),
        pub latency: usize = inserter.latency(),
    }
}

impl Logic for LanesTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.place.restart.next = false;
        self.place.valid.next = self.sink.valid.val() || self.place.first.val();
        self.sink.ready.next = !self.place.first.val();
        self.inserter.sink.valid.next = self.sink.valid.val() || self.place.first.val();
        self.inserter.sink.first.next = self.place.first.val();
        self.inserter.sink.data.next = self.sink.data.val();
        Stream::join(&mut self.inserter.source, &mut self.source);
    }
}
