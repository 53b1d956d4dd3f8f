//! From the blocks that a line brings to a client's four lanes.

use super::rate_adapter::RateAdapter;
use crate::cores::common::FrameCounter;
use crate::cores::lanes::marker_inserter::MarkerInserter;
use crate::cores::lanes::ports::ROW;
use crate::cores::line::scrambler::Scrambler;
use crate::hdl::prelude::*;
use crate::model::lanes::LANES;

/// So many words of the lanes last as long as so many line words. That is 156.25 MHz against
/// OTU3's 255/236 × 39.81312 Gb/s in words of 256 bits.
pub const LANE_WORDS: usize = 184_375;
pub const LINE_WORDS: usize = 198_288;

block! {
    /// Sends unscrambled blocks on four lanes of 40GBASE-R, at the rate that the line's words give.
    pub struct BlocksToLanes(marker_period: usize) {
        pub sink: Stream<In> = ROW,
        /// While it is low, local fault is sent.
        pub is_link_up: Wire<In>,
        /// A word of the line has come.
        pub line_valid: Wire<In>,
        pub source: Stream<Out> = ROW,
        pub rate_error: Wire<Out>,

        /// What the lanes are ahead of their rate. While its top bit says that this is negative,
        /// each line word gives a word.
        lead: Reg = index_bits(LINE_WORDS) + 1,
        after_word: Const = Word::new(lead.width(), (LINE_WORDS - LANE_WORDS) as u64),
        after_pause: Const = Word::zero(lead.width()) - LANE_WORDS,
        is_behind: Wire,
        step: Bus = &lead,
        is_due: FlagDelay = Clocks(1),
        place: FrameCounter = FrameCounter::new(marker_period),

        adapter: RateAdapter = RateAdapter::new(marker_period),
        scrambler: Scrambler = Scrambler::new(64 * LANES),
        headers: Delay = beside(&scrambler).of(Shape::lanes(LANES, 2)),
        is_marker: FlagDelay = beside((&adapter, &scrambler)),
        inserter: MarkerInserter = MarkerInserter::new(),
        /// Roughly, from a block's coming to the line word that sends it on.
        pub wait: usize = adapter.longest_stay,
        /// From `line_valid`.
        pub latency: usize = (&is_due, &is_marker, &inserter).latency(),
    }
}

impl Logic for BlocksToLanes {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "Step 1: pace the lanes by the line, and keep a word of each period for the markers."
        );
        self.is_behind.next = self.lead[self.lead.width() - 1].val();
        if self.is_behind.val() {
            self.step.next = self.after_word.val();
        } else {
            self.step.next = self.after_pause.val();
        }
        if self.rst.val() {
            self.lead.next = 0.into();
        } else if self.line_valid.val() {
            self.lead.next = self.lead.val() + self.step.val();
        }
        self.is_due.next = self.line_valid.val() && self.is_behind.val();
        self.place.valid.next = self.is_due.val();
        self.place.restart.next = false;
        self.is_marker.next = self.is_due.val() && self.place.first.val();

        comment!("Step 2: fit the blocks to the other words.");
        Stream::join(&mut self.sink, &mut self.adapter.sink);
        self.adapter.is_link_up.next = self.is_link_up.val();
        self.adapter.take.next = self.is_due.val() && !self.place.first.val();
        self.rate_error.next = self.adapter.rate_error.val();

        comment!("Step 3: scramble the payloads.");
        self.scrambler.sink.valid.next = self.adapter.source.valid.val();
        for i in 0..self.headers.lane_count() {
            self.headers[Lane(i)].next = self.adapter.source.data[Lane(i)][..2].val();
            self.scrambler.sink.data[64 * i..][..64].next =
                self.adapter.source.data[Lane(i)][2..].val();
        }

        comment!("Step 4: add the markers.");
        self.inserter.sink.valid.next = self.scrambler.source.valid.val() || self.is_marker.val();
        self.inserter.sink.first.next = self.is_marker.val();
        for i in 0..self.headers.lane_count() {
            self.inserter.sink.data[Lane(i)][..2].next = self.headers[Lane(i)].val();
            self.inserter.sink.data[Lane(i)][2..].next =
                self.scrambler.source.data[64 * i..][..64].val();
        }
        Stream::join(&mut self.inserter.source, &mut self.source);
    }
}
