//! The reordering at the heart of the encoder and the decoder.

use super::banked_shuffle::BankedShuffle;
use super::crossbar_shuffle::CrossbarShuffle;
use super::options::TranscodeOptions;
use super::sorting::{Arrivals, Sorting, control_marks, row_lanes};
use crate::cores::common::Burst;
use crate::hdl::prelude::*;

block! {
    /// Moves the nth control row of a group to the nth place that is set in places, and the nth
    /// data row to the nth place that is clear. The group leaves in consecutive clocks.
    pub struct RowShuffle(options: TranscodeOptions, sorting: Sorting, arrivals: Arrivals) {
        let (lanes, words) = (options.lanes, options.group_words());
        /// A word's marks, which come ahead of its rows. Its ctrl has a 1 for each control row.
        pub sink: Stream<In> = control_marks(lanes).last(),
        pub rows: Bus<In> = row_lanes(lanes),
        /// Read once for a group, a fixed time after the marks of its last word.
        pub places: Bus<In> = lanes * words,
        pub source: Stream<Out> = Layout::data(row_lanes(lanes)).first(),

        at_once: Option<CrossbarShuffle> =
            (words == 1).then(|| CrossbarShuffle::new(lanes, sorting, arrivals)),
        banked: Option<BankedShuffle> =
            (words > 1).then(|| BankedShuffle::new(lanes, words, arrivals)),
        /// From a group's last word in to its first word out.
        latency: usize = (&at_once, &banked).latency(),
        leaving: Burst = Burst::new(words),
        /// A group starts to leave in the next clock.
        pub announce: FlagDelay<Out> = beside(latency).after(&leaving),
        is_sorting: bool = sorting == Sorting::ControlFirst,
    }
}

impl Logic for RowShuffle {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Reorder the rows.");
        if self.banked.is_some {
            Stream::join(&mut self.sink, &mut self.banked.sink);
            self.banked.rows.next = self.rows.val();
            self.banked.places.next = self.places.val();
            self.source.data.next = self.banked.moved.val();
        } else {
            if self.is_sorting {
                self.at_once.control.next = self.sink.ctrl.val();
            } else {
                self.at_once.control.next = self.places.val();
            }
            self.at_once.rows.next = self.rows.val();
            self.source.data.next = self.at_once.moved.val();
        }

        comment!("A group leaves a fixed time after its last word came.");
        self.announce.next = self.sink.valid.val() && self.sink.last.val();
        self.leaving.start.next = self.announce.val();
        self.source.valid.next = self.leaving.valid.val();
        self.source.first.next = self.leaving.first.val();
    }
}
