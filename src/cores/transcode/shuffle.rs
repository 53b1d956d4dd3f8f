//! The reordering at the heart of the encoder and the decoder.

use super::banks::Banks;
use super::network::Network;
use super::options::TranscodeOptions;
use super::sorting::{Arrivals, Sorting};
use crate::cores::common::Burst;
use crate::hdl::prelude::*;

block! {
    /// Moves the control rows of a group to the places that are set.
    /// Moves the nth control row of a group to the nth place that is set in `places`, and the nth data
    /// row to the nth place that is clear. The group leaves in consecutive clocks.
    pub struct Shuffle(
        options: TranscodeOptions,
        width: usize,
        sorting: Sorting,
        arrivals: Arrivals,
    ) {
        pub valid: Wire<In>,
        pub first: Wire<In>,
        pub last: Wire<In>,
        let (lanes, words) = (options.lanes, options.group_words());
        pub control: Bus<In> = lanes,
        pub rows: Bus<In> = Shape::lanes(lanes, width),
        pub places: Bus<In> = lanes * words,
        /// A group starts to leave in the next clock.
        pub announce: Wire<Out>,
        pub source: Stream<Out> = Layout::marks().first(),
        pub out_rows: Bus<Out> = Shape::lanes(lanes, width),
        network: Option<Network> =
            (words == 1).then(|| Network::new(lanes, width, sorting, arrivals)),
        banks: Option<Banks> = (words > 1).then(|| Banks::new(lanes, words, width, arrivals)),
        let latency: usize = (&network, &banks).latency();
        complete: FlagDelay = Clocks(latency - 1),
        leaving: Burst = Burst::new(words),
        is_sorting: bool = sorting == Sorting::ControlFirst,
        /// From a group's last word in to its first word out.
        pub latency: usize = latency,
    }
}

impl Logic for Shuffle {
    #[hdl_gen]
    fn update(&mut self) {
        if self.network.is_some {
            if self.is_sorting {
                self.network.control.next = self.control.val();
            } else {
                self.network.control.next = self.places.val();
            }
            self.network.rows.next = self.rows.val();
            self.out_rows.next = self.network.out_rows.val();
        }
        if self.banks.is_some {
            self.banks.valid.next = self.valid.val();
            self.banks.first.next = self.first.val();
            self.banks.last.next = self.last.val();
            self.banks.control.next = self.control.val();
            self.banks.rows.next = self.rows.val();
            self.banks.places.next = self.places.val();
            self.out_rows.next = self.banks.out_rows.val();
        }

        self.complete.next = self.valid.val() && self.last.val();
        self.announce.next = self.complete.val();
        self.leaving.start.next = self.complete.val();
        self.source.valid.next = self.leaving.valid.val();
        self.source.first.next = self.leaving.first.val();
    }
}
